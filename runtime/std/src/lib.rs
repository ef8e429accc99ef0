//! The source of Leaf's prelude and standard library.
//!
//! It is parsed on every compile, so it is kept small. The comment above a `pub` item is its entry
//! in the library reference.

/// Each module's dotted path below `std`, and its source.
pub static MODULES: &[(&str, &str)] = &[
    ("collections", include_str!("../collections.leaf")),
    ("fs", include_str!("../fs.leaf")),
    ("intrinsics", include_str!("../intrinsics.leaf")),
    ("io", include_str!("../io.leaf")),
    ("json", include_str!("../json.leaf")),
    ("libm", include_str!("../libm.leaf")),
    ("os", include_str!("../os.leaf")),
    ("prelude.core", include_str!("../prelude/core.leaf")),
    ("prelude.format", include_str!("../prelude/format.leaf")),
    ("prelude.iteration", include_str!("../prelude/iteration.leaf")),
    ("prelude.list", include_str!("../prelude/list.leaf")),
    ("prelude.map", include_str!("../prelude/map.leaf")),
    ("prelude.number", include_str!("../prelude/number.leaf")),
    ("prelude.option", include_str!("../prelude/option.leaf")),
    ("prelude.range", include_str!("../prelude/range.leaf")),
    ("prelude.set", include_str!("../prelude/set.leaf")),
    ("prelude.sort", include_str!("../prelude/sort.leaf")),
    ("prelude.text", include_str!("../prelude/text.leaf")),
    ("random", include_str!("../random.leaf")),
    ("sys", include_str!("../sys.leaf")),
    ("time", include_str!("../time.leaf")),
];

#[cfg(test)]
mod tests {
    use pretty_assertions::assert_eq;

    use super::MODULES;

    #[test]
    fn every_module_and_public_item_has_a_comment() {
        let mut missing = Vec::new();
        for (module, source) in MODULES {
            let lines: Vec<_> = source.lines().map(str::trim_start).collect();
            if !lines[0].starts_with("# ") {
                missing.push(format!("{module}: the header"));
            }
            for pair in lines.windows(2) {
                if pair[1].starts_with("pub ") && !pair[0].starts_with('#') {
                    missing.push(format!("{module}: {}", pair[1]));
                }
            }
        }
        assert_eq!(missing, Vec::<String>::new());
    }
}
