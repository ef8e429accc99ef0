//! The codes of the errors that name resolution reports.

use leaf_diagnostics::Code;

pub const UNKNOWN_NAME: Code = Code(100);
pub const UNKNOWN_TYPE: Code = Code(101);
pub const UNKNOWN_MODULE: Code = Code(102);
pub const UNKNOWN_ITEM: Code = Code(103);
pub const PRIVATE_ITEM: Code = Code(104);
pub const AMBIGUOUS_NAME: Code = Code(105);
pub const DUPLICATE_DEFINITION: Code = Code(106);
pub const DUPLICATE_BINDING: Code = Code(107);
pub const USED_BEFORE_DECLARATION: Code = Code(108);
pub const NOT_A_VALUE: Code = Code(109);
pub const NOT_A_TYPE: Code = Code(110);
pub const UNKNOWN_VARIANT: Code = Code(111);
pub const SELF_OUTSIDE_METHOD: Code = Code(112);
pub const STATEMENT_IN_IMPORTED_MODULE: Code = Code(113);
pub const DISCARD_READ: Code = Code(114);
pub const WRONG_TYPE_BRACKETS: Code = Code(115);

pub const ASSIGNMENT_TO_IMMUTABLE: Code = Code(120);
pub const MUTATION_OF_IMMUTABLE: Code = Code(121);
pub const IMMUTABLE_SPREAD: Code = Code(122);
pub const INVALID_ASSIGNMENT_TARGET: Code = Code(123);

pub const JUMP_OUTSIDE_LOOP: Code = Code(130);
pub const UNKNOWN_LABEL: Code = Code(131);
pub const LABELS_NOT_ENABLED: Code = Code(132);
pub const BREAK_WITH_VALUE: Code = Code(133);
pub const CONTINUE_TO_MATCH: Code = Code(134);
pub const MISPLACED_FALLTHROUGH: Code = Code(135);
pub const LABELLED_MATCH_AS_VALUE: Code = Code(136);
pub const YIELD_OUTSIDE_GENERATOR: Code = Code(137);
pub const RETURN_OUTSIDE_FUNCTION: Code = Code(138);

pub const UNEVEN_ALTERNATIVES: Code = Code(140);
pub const BINDING_OUTSIDE_CONDITION: Code = Code(141);
pub const BOUND_ON_ONE_SIDE: Code = Code(142);
pub const INVALID_PATTERN: Code = Code(143);

pub const GIVEN_TWICE: Code = Code(150);
pub const INVALID_INDEX: Code = Code(151);
pub const POSITIONAL_AFTER_NAMED: Code = Code(152);
