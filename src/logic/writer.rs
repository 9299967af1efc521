//! The former paths of the term writer.

use crate::term::Number;

#[deprecated = "import semantics::Writer; the calls stay the same"]
pub type Writer = crate::semantics::Writer;

#[deprecated = "use number.to_string()"]
#[allow(dead_code)]
pub(super) fn number_text(number: &Number) -> String {
    number.to_string()
}
