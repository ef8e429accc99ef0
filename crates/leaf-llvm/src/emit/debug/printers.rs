//! The script that teaches gdb to print Leaf values, as a section of the program.
//!
//! It is `printers.py`, and then a call that hands it the layout of each type as JSON.

use std::fmt::Write;

use leaf_mir::{Role, Type, TypeKind};
use serde_json::{Map, Value, json};

use crate::Codegen;
use crate::layout::{Encoding, Tag};

/// Marks an entry of the section as Python text, whose first line is its name.
const PYTHON_TEXT: char = '\x04';

/// In assembly, since LLVM would have a section of its own making loaded with the program.
pub(super) fn section(codegen: &Codegen) -> String {
    let types = codegen.program.types.iter();
    let layouts: Map<_, _> =
        types.map(|(ty, data)| (data.name.clone(), layout(codegen, ty))).collect();
    // A JSON string is also a Python one.
    let layouts = Value::from(Value::from(layouts).to_string());
    let script = include_str!("printers.py");
    let mut text = ".pushsection .debug_gdb_scripts, \"\", %progbits\n.asciz \"".to_owned();
    for byte in format!("{PYTHON_TEXT}leaf-printers\n{script}\nregister({layouts})\n").bytes() {
        match byte {
            b'"' | b'\\' => text.extend(['\\', byte.into()]),
            b' '..=b'~' => text.push(byte.into()),
            _ => _ = write!(text, "\\{byte:03o}"),
        }
    }
    text + "\"\n.popsection\n"
}

fn layout(codegen: &Codegen, ty: Type) -> Value {
    let (types, layout) = (&codegen.program.types, codegen.layouts.of(ty));
    let names = |parts: &[Type]| Value::from_iter(parts.iter().map(|&it| types[it].name.as_str()));
    let mut entry = match &types[ty].kind {
        TypeKind::Tuple(elements) => json!({ "kind": "tuple", "parts": names(elements) }),
        TypeKind::List(element) => json!({ "kind": "list", "element": types[*element].name }),
        TypeKind::Dynamic => json!({ "kind": "dynamic" }),
        TypeKind::Struct { role: Role::Environment, .. } => json!({ "kind": "fn" }),
        TypeKind::Struct { role: Role::Frame, .. } => json!({ "kind": "generator" }),
        TypeKind::Struct { fields, role } => json!({
            "kind": if *role == Role::Declared { "struct" } else { "wrapper" },
            "names": Value::from_iter(fields.iter().map(|field| field.name.as_str())),
            "parts": names(&types.parts(ty)),
        }),
        TypeKind::Enum { variants, .. } => json!({
            "kind": "enum",
            "variants": Value::from_iter(variants.iter().map(|it| json!([it.name, names(&it.fields)]))),
        }),
        _ => json!({ "kind": types[ty].name }),
    };
    entry["widths"] = layout.value.shape.scalars.iter().map(|scalar| scalar.size()).collect();
    if let Some(Encoding::Inline { tag, slots }) = &layout.encoding {
        entry["slots"] = json!(slots);
        entry["tag"] = match tag {
            Tag::Absent => json!(["absent"]),
            Tag::First => json!(["first"]),
            Tag::InNiche { filled, scalar, base } => json!(["niche", filled, scalar, base]),
        };
    }
    entry
}
