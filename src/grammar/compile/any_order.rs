//! The items of `any_order([A, B, ...])`, which reads each of them once, in any order.
//!
//! Taken literally, that would find one parse many times over, so two kinds of order are left out:
//!
//! - Items that are written alike are taken from left to right.
//! - An item that reads nothing, such as a goal or an `opt` that is left out, has no place among
//!   the others. All such items come last, in the order in which they are written.
//!
//! A category counts as read even if it is empty, since it has a place in the tree.

use super::element::Element;
use crate::syntax::{Kind, Node, print_node};
use crate::term::{Operators, Symbol};

/// The set of the items that have been taken is kept as the bits of an integer.
pub const MAX_ITEMS: usize = 32;

/// One item, in normal form.
pub struct Item {
    pub body: Element,
    /// The index of the nearest earlier item that is written alike.
    pub twin: Option<usize>,
}

/// Whether a nonterminal has the name and the arity of this construct.
pub fn is_any_order(name: Symbol, arity: usize) -> bool {
    arity == 1 && name.name() == "any_order"
}

/// The items of a part of a body, if it is `any_order` of a list.
pub fn written_items(body: &Node) -> Option<&[Node]> {
    let (name, arguments) = body.callable()?;
    match &arguments.first()?.kind {
        Kind::List(items, _) if is_any_order(name, arguments.len()) => Some(items),
        _ => None,
    }
}

/// The twin of each item.
pub fn twins(items: &[Node]) -> Vec<Option<usize>> {
    let operators = Operators::default();
    let texts: Vec<String> = items.iter().map(|item| print_node(item, &operators)).collect();
    let twin = |index: usize| texts[..index].iter().rposition(|text| *text == texts[index]);
    (0..texts.len()).map(twin).collect()
}

impl Item {
    /// Whether some way through it reads a word or a category.
    pub fn may_read(&self) -> bool {
        let mut may_read = false;
        self.body.walk(&mut |element| {
            may_read |= element.reads() || matches!(element, Element::Dynamic(_));
        });
        may_read
    }

    /// Whether some way through it reads nothing.
    pub fn may_be_silent(&self) -> bool {
        may_be_silent(&self.body)
    }
}

fn may_be_silent(element: &Element) -> bool {
    match element {
        Element::Sequence(parts) => parts.iter().all(may_be_silent),
        Element::Choice(branches) => branches.iter().any(may_be_silent),
        Element::Repeat(part) => may_be_silent(part),
        Element::AnyOrder(items) => items.iter().all(Item::may_be_silent),
        Element::If { condition, then, .. } => may_be_silent(condition) && may_be_silent(then),
        _ => !element.reads(),
    }
}
