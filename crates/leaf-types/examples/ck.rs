use leaf_hir::fixture::Fixture;
fn main() {
    std::thread::Builder::new()
        .stack_size(256 << 20)
        .spawn(|| {
            for path in std::env::args().skip(1) {
                let text = if path == "std" {
                    String::new()
                } else {
                    String::from_utf8_lossy(&std::fs::read(&path).unwrap())
                        .replace("\r\n", "\n")
                        .replace('\r', "\n")
                        .replace('\u{feff}', "")
                };
                println!("== {path}");
                let _ = std::panic::catch_unwind(|| {
                    let f = Fixture::new(leaf_std::MODULES, &text);
                    let mut modules = f.modules.clone();
                    if path == "std" {
                        modules =
                            leaf_hir::std_package(&f.db).modules(&f.db).values().copied().collect();
                    }
                    let mut d = vec![];
                    for &m in &modules {
                        d.extend(leaf_hir::module_diagnostics(&f.db, m));
                        d.extend(leaf_types::module_diagnostics(&f.db, m));
                        for &o in leaf_hir::bodies(&f.db, m) {
                            d.extend_from_slice(leaf_hir::body_diagnostics(&f.db, o));
                            d.extend(leaf_types::body_diagnostics(&f.db, o));
                        }
                    }
                    d.extend(leaf_types::program_diagnostics(&f.db, &modules));
                    print!("{}", f.render(&d));
                })
                .map_err(|_| println!("main.leaf:0:0: error[PANIC]: panic"));
            }
        })
        .unwrap()
        .join()
        .unwrap();
}
