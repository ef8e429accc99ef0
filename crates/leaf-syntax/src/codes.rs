//! The error codes of reading and parsing a file, E0001 to E0099.

use leaf_diagnostics::Code;

pub const UNEXPECTED_TOKEN: Code = Code(1);
pub const BAD_ENCODING: Code = Code(2);
pub const FILE_TOO_LARGE: Code = Code(3);
pub const UNKNOWN_CHARACTER: Code = Code(4);
pub const UNTERMINATED_STRING: Code = Code(5);
pub const BAD_ESCAPE: Code = Code(6);
pub const BAD_LITERAL: Code = Code(7);
pub const UNESCAPED_BRACE: Code = Code(8);
pub const BAD_FORMAT_SPEC: Code = Code(9);
pub const MISSING_END: Code = Code(10);
pub const STRAY_END: Code = Code(11);
pub const UNBALANCED_BRACKET: Code = Code(12);
pub const ELSE_IF: Code = Code(13);
pub const FOREIGN_KEYWORD: Code = Code(14);
pub const FOREIGN_OPERATOR: Code = Code(15);
pub const FOREIGN_COMMENT: Code = Code(16);
pub const FOREIGN_QUOTES: Code = Code(17);
pub const FOREIGN_PUNCTUATION: Code = Code(18);
pub const ANGLE_BRACKETS: Code = Code(19);
pub const ASSIGNMENT_AS_CONDITION: Code = Code(20);
pub const CHAINED_OPERATORS: Code = Code(21);
pub const LOOP_AS_VALUE: Code = Code(22);
pub const ANONYMOUS_GENERATOR: Code = Code(23);
pub const MISPLACED_SPREAD: Code = Code(24);
pub const OPEN_RANGE: Code = Code(25);
pub const BAD_PATTERN: Code = Code(26);
pub const BAD_PARAMETER: Code = Code(27);
pub const BAD_MAP_KEY: Code = Code(28);
pub const MISPLACED_DECLARATION: Code = Code(29);
pub const RESERVED_WORD: Code = Code(30);
pub const MIXED_BODY: Code = Code(31);
pub const TOO_DEEP: Code = Code(32);
