//! Files on their way in and out.

use std::io::Write;

use crate::support::*;

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::best());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

#[test]
fn compressed_and_converted_files_give_the_same_answer() {
    let folder = Folder::new();
    let plain = folder.read("examples/depots.csv");
    let mut xz = lzma_rust2::XzWriter::new(Vec::new(), lzma_rust2::XzOptions::with_preset(1)).unwrap();
    xz.write_all(plain.as_bytes()).unwrap();
    folder.write("packed.xz", xz.finish().unwrap());
    folder.write("packed.gz", gzip(plain.as_bytes()));
    folder.succeed("convert examples/depots.csv model.mps");
    folder.succeed("convert model.mps -o pairs.csv");
    let objective = |file: &str| folder.succeed(&format!("solve {file} --json")).json()["objective"].clone();
    for file in ["packed.xz", "packed.gz", "model.mps", "pairs.csv"] {
        assert_eq!(objective(file), objective("examples/depots.csv"), "{file}");
    }
}

#[test]
fn bombs_and_damaged_archives_are_refused() {
    let folder = Folder::new();
    folder.write("bomb.gz", gzip(&vec![b' '; 1 << 20]).repeat(5000));
    folder.run("solve bomb.gz").assert_fails(2, "bomb.gz: the file expands more than 200 times");
    folder.write("cut.gz", &gzip(folder.read("examples/depots.csv").as_bytes())[..100]);
    folder.run("solve cut.gz").assert_fails(2, "damaged or cut short");
}

#[test]
fn names_stay_text_wherever_they_go() {
    let folder = Folder::new();
    folder.write("sets.csv", "set,element\n=1+1,a\n007,b\n\x1b[2J,c\n");
    let printed = folder.succeed("solve sets.csv -o answer.csv");
    assert!(
        !printed.stdout.contains('\x1b')
            && folder
                .read("answer.csv")
                .lines()
                .skip(1)
                .map(|line| line.split(',').next().unwrap())
                .take(2)
                .eq(["'=1+1", "007"])
    );
    let names = &folder.shell("ateam convert sets.csv --to csv | ateam solve - --json").json()["solution"]["names"];
    assert_eq!((&names[0], &names[1]), (&"=1+1".into(), &"007".into()));

    folder.write("points.csv", "name,x,y\n<script>,0,0\nb,1,1\n");
    folder.succeed("solve points.csv --problem md-mst --min-degree 2 -o tree.svg");
    assert!(folder.read("tree.svg").contains("&lt;script&gt;") && !folder.read("tree.svg").contains("<script>"));

    folder.write("odd.csv", "name,x,y\na\u{ffff}\u{8}b,0,0\nc,1,1\n");
    folder.succeed("solve odd.csv --problem md-mst --min-degree 2 -o odd.svg");
    assert!(!folder.read("odd.svg").contains(['\u{ffff}', '\u{8}']));

    folder.write("team.toml", "memory.'a\"b'.holds = 'primal'\nagent.g = { kind = 'greedy', writes = ['a\"b'] }");
    assert!(folder.succeed("graph team.toml").stdout.contains(r#"a\"b"#));
    assert!(folder.succeed("graph team.toml --format mermaid").stdout.contains("a#34;b"));
}

#[test]
fn a_start_is_matched_by_name_and_repaired() {
    let folder = Folder::new();
    folder.succeed("solve examples/depots.csv -o old.json");
    let changed = folder.read("examples/depots.csv").replacen(
        "\n",
        "\nLincoln,20,Newark;Grimsby\nRetford,21,Newark;Rotherham\n",
        1,
    );
    folder.write("changed.csv", changed);
    let run = folder.succeed("solve changed.csv --start old.json --max-steps 0 -o new.json");
    assert!(run.stderr.contains("start"));
    folder.succeed("verify changed.csv new.json");
    folder.run("verify changed.csv old.json").assert_fails(1, "names are not those");
}

#[test]
fn a_new_agent_registers_the_family_of_its_problem() {
    let folder = Folder::new();
    for (problem, family) in [
        ("packing", "cover"),
        ("multicover", "cover"),
        ("integer", "binary"),
        ("mixed", "mixed"),
        ("p-center", "siting"),
        ("mdf-mst", "degree_tree"),
        ("p-gmst", "cluster_tree"),
        ("steiner", "steiner"),
    ] {
        folder.succeed(&format!("new-agent for-{problem} --problem {problem}"));
        assert!(folder.read(&format!("for-{problem}/src/main.rs")).contains(&format!("ateam_{family}::register")));
    }
}

#[test]
fn a_new_agent_needs_a_free_and_usable_name() {
    let folder = Folder::new();
    folder.succeed("new-agent swap-search");
    folder.run("new-agent swap-search").assert_fails(2, "already exists");
    folder.run("new-agent 2opt").assert_fails(2, "cannot name an agent");
}
