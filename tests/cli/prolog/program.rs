//! A program of several files in a scratch folder, and what its goals answer.

use crate::support::{Folder, Run, case};

pub struct Program {
    pub folder: Folder,
    main: String,
}

impl Program {
    /// The first file is the one that is loaded. A name may have folders in it.
    pub fn of(files: &[(&str, &str)]) -> Program {
        let folder = Folder::with(&[]);
        for (name, text) in files {
            let path = folder.path().join(name);
            std::fs::create_dir_all(path.parent().unwrap()).unwrap();
            std::fs::write(path, text).unwrap();
        }
        Program { folder, main: files[0].0.to_owned() }
    }

    /// A file of `tests/cases/prolog/`.
    pub fn case(name: &str) -> Program {
        Program { folder: Folder::with(&[]), main: case(&format!("prolog/{name}")) }
    }

    /// Runs a command on the program, with further arguments.
    pub fn run(&self, command: &str, arguments: &[&str]) -> Run {
        self.folder.run(&[&[command, &self.main], arguments].concat())
    }

    /// Asserts the list of the values of `X` in the solutions of each goal. Returns what was said
    /// on standard error.
    #[track_caller]
    pub fn gives(&self, expected: &[(&str, &str)]) -> String {
        let show = |(goal, _): &(&str, &str)| {
            format!(
                "\\+ \\+ (findall(X, ({goal}), _All), numbervars(_All, 0, _), writeq(_All), nl)"
            )
        };
        let goals: Vec<String> = expected.iter().map(show).collect();
        let run = self.run("query", &[&goals.join(", ")]);
        let mut lines = run.out.lines();
        for (goal, values) in expected {
            assert_eq!(lines.next(), Some(*values), "{goal}\n{}", run.err);
        }
        run.err
    }

    /// As [`Program::gives`], with no warning.
    #[track_caller]
    pub fn quietly_gives(&self, expected: &[(&str, &str)]) {
        assert_eq!(self.gives(expected), "");
    }
}

/// Asserts that a text has each of some parts.
#[track_caller]
pub fn assert_says(text: &str, parts: &[&str]) {
    for part in parts {
        assert!(text.contains(part), "`{part}` is not in:\n{text}");
    }
}
