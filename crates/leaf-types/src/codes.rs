//! The codes of the type checker's errors. `leaf explain` describes each.

use leaf_diagnostics::Code;

pub(crate) const MISMATCHED_TYPES: Code = Code(200);
pub(crate) const TYPE_ARGUMENT_COUNT: Code = Code(201);
pub(crate) const CYCLIC_TYPE: Code = Code(202);
pub(crate) const NOT_AN_INTERFACE: Code = Code(203);
pub(crate) const INTERFACE_IS_NOT_A_TYPE: Code = Code(204);
pub(crate) const UNMET_BOUND: Code = Code(205);
pub(crate) const MISSING_METHOD: Code = Code(206);
pub(crate) const MISMATCHED_METHOD: Code = Code(207);
pub(crate) const CANNOT_OVERRIDE: Code = Code(208);
pub(crate) const CANNOT_DERIVE: Code = Code(209);
pub(crate) const MISUSED_OUT: Code = Code(210);
pub(crate) const MUT_SELF_IN_ENUM: Code = Code(211);
pub(crate) const GENERATOR_RESULT: Code = Code(212);
pub(crate) const MAIN_SIGNATURE: Code = Code(213);
pub(crate) const EXTERN_SIGNATURE: Code = Code(214);
pub(crate) const TYPE_TOO_LARGE: Code = Code(215);
pub(crate) const ENDLESS_INSTANTIATION: Code = Code(216);
pub(crate) const CONFLICTING_CONFORMANCES: Code = Code(217);

pub(crate) const UNKNOWN_FIELD: Code = Code(220);
pub(crate) const UNKNOWN_METHOD: Code = Code(221);
pub(crate) const UNKNOWN_MEMBER: Code = Code(222);
pub(crate) const PRIVATE_MEMBER: Code = Code(223);
pub(crate) const MISSING_FIELDS: Code = Code(224);
pub(crate) const NOT_A_STRUCT: Code = Code(225);

pub(crate) const NOT_CALLABLE: Code = Code(230);
pub(crate) const ARGUMENT_COUNT: Code = Code(231);
pub(crate) const MISNAMED_ARGUMENT: Code = Code(232);
pub(crate) const MISUSED_SPREAD: Code = Code(233);

pub(crate) const INVALID_OPERAND: Code = Code(240);
pub(crate) const MIXED_NUMBERS: Code = Code(241);
pub(crate) const LITERAL_OUT_OF_RANGE: Code = Code(242);
pub(crate) const INVALID_INDEX: Code = Code(243);
pub(crate) const IMMUTABLE_VALUE: Code = Code(244);
pub(crate) const NOT_ITERABLE: Code = Code(245);
pub(crate) const MISSING_ELSE: Code = Code(246);
pub(crate) const NOT_FALLIBLE: Code = Code(247);
pub(crate) const CANNOT_PROPAGATE: Code = Code(248);
pub(crate) const NOT_A_REFERENCE: Code = Code(249);

pub(crate) const MISMATCHED_PATTERN: Code = Code(250);
pub(crate) const PATTERN_ARITY: Code = Code(251);
pub(crate) const BINDING_WITH_TWO_TYPES: Code = Code(252);

pub(crate) const CANNOT_INFER: Code = Code(260);
pub(crate) const CYCLIC_INFERENCE: Code = Code(261);

pub(crate) const NOT_EXHAUSTIVE: Code = Code(400);
pub(crate) const EMPTY_RANGE_PATTERN: Code = Code(401);
pub(crate) const MATCH_TOO_COMPLEX: Code = Code(402);
