//! Runs the manual: every `sh` block must succeed, and every `toml` block must be a valid team.
//! Blocks marked `console` need a build, a broker or a benchmark folder, and other tests cover them.

use crate::support::*;

#[test]
fn the_commands_and_teams_of_the_docs_work() {
    let pages = std::fs::read_dir(repository().join("docs")).unwrap().flatten().map(|entry| entry.path());
    let mut checked = 0;
    for page in pages
        .filter(|path| path.extension().is_some_and(|extension| extension == "md"))
        .chain(["README.md", "CONTRIBUTING.md", "CHANGELOG.md"].map(|name| repository().join(name)))
    {
        let text = std::fs::read_to_string(&page).unwrap();
        let folder = Folder::new();
        for (language, block) in text.split("```").skip(1).step_by(2).filter_map(|block| block.split_once('\n')) {
            let script = match language {
                "sh" => block,
                "toml" => {
                    folder.write("team.toml", block);
                    "ateam check team.toml"
                }
                _ => continue,
            };
            let run = folder.shell(script);
            assert_eq!(run.code, Some(0), "{}: {block}: {run:?}", page.display());
            checked += 1;
        }
        let targets = text.split("](").skip(1).filter_map(|link| link.split([')', '#']).next());
        for target in targets.filter(|target| !target.contains("://")) {
            assert!(page.parent().unwrap().join(target).exists(), "{target}");
        }
    }
    assert!(checked >= 10);
}

#[test]
fn the_docs_name_every_agent() {
    let page = std::fs::read_to_string(repository().join("docs/agents.md")).unwrap();
    for line in Folder::new().succeed("agents").stdout.lines() {
        let kind = line.split_whitespace().next().unwrap();
        assert!(page.contains(&format!("`{kind}`")), "{kind}");
    }
}
