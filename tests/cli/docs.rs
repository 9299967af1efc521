//! The transcripts of the README and the tutorial are what the command really prints, and links
//! between pages lead somewhere.

use std::path::Path;

use crate::support::Folder;

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

/// A block that starts with `% NAME` is a file. In a `console` block, a line that starts with `$`
/// is a command, and what follows is its output.
#[cfg(unix)]
fn run_transcripts(page: &str) -> usize {
    let (text, folder) =
        (std::fs::read_to_string(Path::new(ROOT).join(page)).unwrap(), Folder::with(&[]));
    let binaries = Path::new(env!("CARGO_BIN_EXE_kakari")).parent().unwrap();
    let mut commands = 0;
    for (language, block) in
        text.split("```").skip(1).step_by(2).filter_map(|block| block.split_once('\n'))
    {
        if let Some(name) = block.lines().next().and_then(|line| line.strip_prefix("% ")) {
            std::fs::write(folder.path().join(name), block).unwrap();
        }
        for transcript in
            format!("\n{block}").split("\n$ ").skip(1).filter(|_| language == "console")
        {
            let (command, expected) = transcript.split_once('\n').unwrap_or((transcript, ""));
            let mut shell = std::process::Command::new("/bin/sh");
            shell
                .args(["-c", &format!("{command} 2>&1")])
                .env("PATH", binaries)
                .current_dir(folder.path());
            let printed = String::from_utf8(shell.output().unwrap().stdout).unwrap();
            let lines = |text: &str| {
                text.trim_end().lines().map(|line| line.trim_end().to_owned()).collect::<Vec<_>>()
            };
            assert_eq!(lines(&printed), lines(expected), "{page}: {command}\n{printed}");
            commands += 1;
        }
    }
    commands
}

#[cfg(unix)]
#[test]
fn transcripts_are_true() {
    assert!(run_transcripts("README.md") >= 2);
    assert!(run_transcripts("docs/tutorial.md") >= 10);
    assert!(run_transcripts("docs/types.md") >= 4);
}

#[test]
fn links_lead_to_pages() {
    let pages =
        std::fs::read_dir(Path::new(ROOT).join("docs")).unwrap().map(|entry| entry.unwrap().path());
    for page in pages
        .chain([Path::new(ROOT).join("README.md")])
        .filter(|page| page.extension().is_some_and(|end| end == "md"))
    {
        let text = std::fs::read_to_string(&page).unwrap();
        let targets = text.split("](").skip(1).filter_map(|rest| rest.split([')', '#']).next());
        for target in targets.filter(|target| target.ends_with(".md")) {
            assert!(page.with_file_name(target).exists(), "{} links to {target}", page.display());
        }
    }
}
