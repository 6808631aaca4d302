//! Team files: each error points at its line and suggests the fix.

use ateam::Team;

use crate::toy::*;

const SOUND: &str = "problem = 'toy'
[memory.numbers]
holds = 'primal'
capacity = 5
[memory.floors]
holds = 'dual'
[agent.start]
kind = 'guess'
writes = { numbers = 'oldest' }
[agent.polish]
kind = 'lower'
reads = { numbers = 'favor-best' }
writes = ['numbers']
params = { stride = 2 }
";

#[test]
fn errors_name_the_line_and_the_fix() {
    assert!(Team::parse(&registry(), "t.toml", SOUND).is_ok());
    let cases = [
        ("'toy'", "'tyo'", "line 1: unknown problem `tyo`; did you mean `toy`?"),
        ("capacity", "capcity", "line 4: unknown key `capcity`; did you mean `capacity`?"),
        ("capacity = 5", "capacity = 0", "line 4: `capacity` must be a whole number from 1"),
        ("'dual'", "'duel'", "line 6: unknown memory kind `duel`; did you mean `dual`?"),
        ("'guess'", "'gues'", "line 8: unknown agent kind `gues`; did you mean `guess`?"),
        ("'guess'", "'absent'", "line 8: the agent kind `absent` needs the cargo feature `extra`"),
        ("'guess'", "guess", "line 8: this is not valid TOML"),
        ("favor-best", "favour-best", "line 12: unknown policy `favour-best`; did you mean `favor-best`?"),
        ("favor-best", "most-similar", "line 12: `most-similar` is for destruction only"),
        (
            "{ numbers = 'favor",
            "{ floors = 'favor",
            "line 12: `floors` is a dual memory, but `lower` reads only primal",
        ),
        ("reads = { numbers = 'favor-best' }", "", "line 10: `polish` needs a primal memory to read"),
        ("['numbers']", "['number']", "line 13: unknown memory `number`; did you mean `numbers`?"),
        ("stride", "strid", "line 14: unknown lower parameter `strid`; did you mean `stride`?"),
        ("stride = 2", "stride = 2.5", "line 14: `stride` must be a whole number from 1 to 9"),
        ("{ numbers = 'oldest' }", "['floors']", "line 10: this team can never produce a solution"),
        (
            "{ numbers = 'favor-best' }\n",
            "['spare']\nwrites = ['numbers']\n[memory.spare]\nholds = 'primal'\n[agent.x]\nkind = 'lower'\nreads = ['numbers']\n",
            "line 12: `polish` reads `spare`, which is never filled",
        ),
    ];
    for (sound, broken, expected) in cases {
        let error = Team::parse(&registry(), "t.toml", &SOUND.replacen(sound, broken, 1)).unwrap_err().to_string();
        assert!(error.starts_with(&format!("t.toml: {expected}")), "{error}");
    }
}

#[test]
fn a_built_in_team_leaves_out_what_the_build_lacks() {
    let mut registry = registry();
    registry.add_team(
        "toy",
        "memory.m.holds = 'primal'\nagent.a = { kind = 'guess', writes = ['m'] }\nagent.b.kind = 'absent'",
    );
    let outcome = ateam::Solver::new(&registry, AtLeast(LIMIT)).max_steps(3).solve().unwrap();
    assert_eq!(outcome.agents.iter().map(|agent| &*agent.name).collect::<Vec<_>>(), ["a"]);
}
