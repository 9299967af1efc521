//! Writes a tree in Kato and Ehara's notation.
//!
//! `<x>` is a word. `(X Y)` links the head of X to that of Y from the left, and `[Y X]` does so
//! from the right.
//!
//! A head takes the modifiers on each side from the nearest outward, but may go from side to side
//! in any order. One tree therefore has several bracketings. If `y` is the head of `x` and `z`,
//! they are `[(<x> <y>) <z>]` and `(<x> [<y> <z>])`.

use crate::text::SharedSort;

/// The side of its head on which a modifier stands.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Side {
    Left,
    Right,
}

/// A word with its modifiers.
struct Word {
    /// The word's text, escaped.
    text: String,
    /// The modifiers on each side, the nearest first.
    left: Vec<usize>,
    right: Vec<usize>,
    /// The side from which each modifier in turn is taken, in the current bracketing.
    order: Vec<Side>,
}

impl Word {
    /// The modifier that the word takes at this position of its order.
    fn modifier_at(&self, position: usize) -> usize {
        let side = self.order[position];
        let nearer = self.order[..position].iter().filter(|&&other| other == side).count();
        match side {
            Side::Left => self.left[nearer],
            Side::Right => self.right[nearer],
        }
    }

    /// Moves on to the next order. After the last it returns to the first, and gives `false`.
    fn advance(&mut self) -> bool {
        let rise = self.order.windows(2).rposition(|pair| pair == [Side::Left, Side::Right]);
        let Some(at) = rise else {
            self.order.reverse();
            return false;
        };
        self.order.swap(at, at + 1);
        self.order[at + 1..].shared_sort();
        true
    }
}

/// What is still to be written of a bracketing.
enum Piece {
    Character(char),
    /// A word with the first so many modifiers of its order.
    Structure {
        word: usize,
        taken: usize,
    },
}

/// The bracketings of a projective tree with one root, one at a time.
pub struct Bracketings {
    words: Vec<Word>,
    /// The root, as long as there is a bracketing left.
    root: Option<usize>,
}

impl Bracketings {
    /// There must be a text for each head.
    pub fn new(texts: impl IntoIterator<Item = impl AsRef<str>>, heads: &[usize]) -> Self {
        let unlinked = |text: &str| Word {
            text: text.replace('\\', "\\\\").replace('>', "\\>"),
            left: Vec::new(),
            right: Vec::new(),
            order: Vec::new(),
        };
        let mut words: Vec<Word> = texts.into_iter().map(|text| unlinked(text.as_ref())).collect();

        for (modifier, &head) in heads.iter().enumerate() {
            let Some(head) = head.checked_sub(1) else { continue };
            if modifier > head {
                words[head].right.push(modifier);
                words[head].order.push(Side::Right);
            } else {
                words[head].left.insert(0, modifier);
                words[head].order.push(Side::Left);
            }
        }
        Bracketings { words, root: heads.iter().position(|&head| head == 0) }
    }

    fn write(&self, root: usize) -> String {
        let whole = |word: usize| Piece::Structure { word, taken: self.words[word].order.len() };
        let space = || Piece::Character(' ');

        let mut out = String::new();
        let mut stack = vec![whole(root)];
        while let Some(piece) = stack.pop() {
            match piece {
                Piece::Character(character) => out.push(character),
                Piece::Structure { word, taken: 0 } => {
                    out.extend(["<", &self.words[word].text, ">"]);
                }
                Piece::Structure { word, taken } => {
                    let modifier = whole(self.words[word].modifier_at(taken - 1));
                    let rest = Piece::Structure { word, taken: taken - 1 };
                    // The stack takes the pieces from the last to the first.
                    match self.words[word].order[taken - 1] {
                        Side::Left => {
                            out.push('(');
                            stack.extend([Piece::Character(')'), rest, space(), modifier]);
                        }
                        Side::Right => {
                            out.push('[');
                            stack.extend([Piece::Character(']'), modifier, space(), rest]);
                        }
                    }
                }
            }
        }
        out
    }
}

impl Iterator for Bracketings {
    type Item = String;

    fn next(&mut self) -> Option<String> {
        let bracketing = self.write(self.root?);

        // The words' orders turn as the wheels of an odometer do.
        for word in &mut self.words {
            if word.advance() {
                return Some(bracketing);
            }
        }
        self.root = None;
        Some(bracketing)
    }
}
