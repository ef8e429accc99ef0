//! Colours for what no grammar can tell: the kind of each name, and the words that are keywords
//! only by their place. Strings, numbers and comments are included for editors without a grammar.

use leaf_hir::{Db, Definition, LocalKind, TypeDef, body, global_data};
use leaf_syntax::{SyntaxKind, TextRange, TextSize};
use lsp_types::{
    Position, SemanticToken, SemanticTokenModifier, SemanticTokenType as Type, SemanticTokens,
    SemanticTokensLegend, SemanticTokensParams, SemanticTokensRangeParams,
    SemanticTokensRangeResult, SemanticTokensResult,
};

use crate::analysis::{Occurrence, Symbol, occurrences};
use crate::failure::Result;
use crate::world::{File, World};

const TYPES: [Type; 16] = [
    Type::NAMESPACE,
    Type::STRUCT,
    Type::ENUM,
    Type::INTERFACE,
    Type::TYPE,
    Type::TYPE_PARAMETER,
    Type::ENUM_MEMBER,
    Type::FUNCTION,
    Type::METHOD,
    Type::PROPERTY,
    Type::PARAMETER,
    Type::VARIABLE,
    Type::KEYWORD,
    Type::STRING,
    Type::NUMBER,
    Type::COMMENT,
];

/// In the order of their bits.
const MODIFIERS: [SemanticTokenModifier; 3] = [
    SemanticTokenModifier::DECLARATION,
    SemanticTokenModifier::DEFAULT_LIBRARY,
    SemanticTokenModifier::new("mutable"),
];

pub(crate) fn legend() -> SemanticTokensLegend {
    SemanticTokensLegend { token_types: TYPES.into(), token_modifiers: MODIFIERS.into() }
}

pub(crate) fn of_file(
    world: &mut World,
    params: SemanticTokensParams,
) -> Result<Option<SemanticTokensResult>> {
    let file = world.file(&params.text_document.uri)?;
    Ok(Some(tokens(&file, TextRange::up_to(TextSize::of(file.text))).into()))
}

pub(crate) fn of_range(
    world: &mut World,
    params: SemanticTokensRangeParams,
) -> Result<Option<SemanticTokensRangeResult>> {
    let file = world.file(&params.text_document.uri)?;
    Ok(Some(tokens(&file, file.lines.text_range(params.range)).into()))
}

fn tokens(file: &File<'_>, asked: TextRange) -> SemanticTokens {
    let names = occurrences(file.db, file.module);
    let (mut data, mut previous) = (Vec::new(), Position::default());
    for token in file.syntax().descendants_with_tokens().filter_map(|it| it.into_token()) {
        let range = token.text_range();
        let name = names.get(names.partition_point(|it| it.range.start() < range.start()));
        let class = match name.filter(|it| it.range == range && token.kind() == SyntaxKind::Ident) {
            Some(name) => Some((type_of(file.db, name.symbol), modifiers(file.db, name))),
            None => lexical_type(token.kind()).map(|ty| (ty, 0)),
        };
        let is_asked = range.intersect(asked).is_some_and(|shared| !shared.is_empty());
        let Some((ty, modifiers)) = class.filter(|_| is_asked) else { continue };
        // Not every editor takes a token that spans lines.
        let mut start = file.lines.position(range.start());
        for line in token.text().split('\n') {
            if !line.is_empty() {
                let origin = if start.line == previous.line { previous.character } else { 0 };
                data.push(SemanticToken {
                    delta_line: start.line - previous.line,
                    delta_start: start.character - origin,
                    length: line.encode_utf16().count() as u32,
                    token_type: TYPES.iter().take_while(|&it| *it != ty).count() as u32,
                    token_modifiers_bitset: modifiers,
                });
                previous = start;
            }
            start = Position::new(start.line + 1, 0);
        }
    }
    SemanticTokens { result_id: None, data }
}

fn lexical_type(kind: SyntaxKind) -> Option<Type> {
    use SyntaxKind as Kind;
    match kind {
        Kind::Comment => Some(Type::COMMENT),
        Kind::Int | Kind::Float | Kind::Byte => Some(Type::NUMBER),
        Kind::String | Kind::StringStart | Kind::StringText | Kind::StringEnd => Some(Type::STRING),
        _ => kind.is_keyword().then_some(Type::KEYWORD),
    }
}

fn type_of(db: &dyn Db, symbol: Symbol) -> Type {
    match symbol {
        Symbol::Definition(definition) => match definition {
            Definition::Module(_) => Type::NAMESPACE,
            Definition::Type(TypeDef::Struct(_)) => Type::STRUCT,
            Definition::Type(TypeDef::Enum(_)) => Type::ENUM,
            Definition::Type(TypeDef::Interface(_)) => Type::INTERFACE,
            Definition::Type(TypeDef::Alias(_)) => Type::TYPE,
            Definition::Function(function) if function.owner(db).is_some() => Type::METHOD,
            Definition::Function(_) => Type::FUNCTION,
            Definition::Variant(_) => Type::ENUM_MEMBER,
            Definition::Global(_) => Type::VARIABLE,
        },
        Symbol::Field(..) | Symbol::VariantField(..) => Type::PROPERTY,
        Symbol::TypeParam(_) => Type::TYPE_PARAMETER,
        Symbol::Local(owner, local) => match body(db, owner)[local].kind {
            LocalKind::Param => Type::PARAMETER,
            _ => Type::VARIABLE,
        },
        Symbol::NestedFunction(..) => Type::FUNCTION,
    }
}

fn modifiers(db: &dyn Db, name: &Occurrence) -> u32 {
    let is_mutable = match name.symbol {
        Symbol::Local(owner, local) => body(db, owner)[local].is_mut,
        Symbol::Definition(Definition::Global(global)) => global_data(db, global).is_mut,
        _ => false,
    };
    let is_std = name.symbol.module(db).is_std(db);
    u32::from(name.is_declaration) | u32::from(is_std) << 1 | u32::from(is_mutable) << 2
}
