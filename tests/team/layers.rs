//! Each layer of `src/` uses only those below it.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

/// From the bottom up.
const LAYERS: [&str; 5] = ["api", "memories", "runtime", "files", "frontends"];

fn sources(path: &Path) -> Vec<PathBuf> {
    let inner = std::fs::read_dir(path).into_iter().flatten().flat_map(|entry| sources(&entry.unwrap().path()));
    inner.chain(Some(path.with_extension("rs")).filter(|file| file.is_file())).collect()
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|letter: char| !letter.is_alphanumeric() && letter != '_').filter(|word| !word.is_empty())
}

/// The layer of each name that can follow `crate::`: the layers, and what the root exports from them.
fn homes(root: &str) -> HashMap<&str, usize> {
    let mut homes: HashMap<&str, usize> = LAYERS.into_iter().zip(0..).collect();
    for export in root.lines().filter_map(|line| line.strip_prefix("pub use ")) {
        if let Some(&layer) = homes.get(words(export).next().unwrap()) {
            homes.extend(words(export.rsplit("::").next().unwrap()).map(|name| (name, layer)));
        }
    }
    homes
}

#[test]
fn no_layer_reaches_up() {
    let src = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let root = std::fs::read_to_string(src.join("lib.rs")).unwrap();
    let homes = homes(&root);
    let mut checked = 0;
    for (layer, name) in LAYERS.iter().enumerate() {
        for file in sources(&src.join(name)) {
            let text = std::fs::read_to_string(&file).unwrap();
            // Documentation may link anywhere.
            let code: String = text.lines().filter(|line| !line.trim_start().starts_with("//")).collect();
            for path in code.split("crate::").skip(1) {
                let names = match path.strip_prefix('{') {
                    Some(list) => words(list.split('}').next().unwrap()).collect(),
                    None => Vec::from_iter(words(path).next()),
                };
                for name in names {
                    assert!(homes.get(name).is_none_or(|&home| home <= layer), "{} uses {name}", file.display());
                    checked += 1;
                }
            }
        }
    }
    assert!(checked > 200);
}
