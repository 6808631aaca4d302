//! Graphs, their files and their trees, for ateam's tree problems; and roads, for its siting problems.
//!
//! ```
//! use ateam_graph::Graph;
//!
//! let graph = Graph::from_points(vec![[0.0, 0.0], [3.0, 4.0], [3.0, 5.0]])?;
//! assert_eq!(graph.cost(0, 1), 5.0);
//! assert_eq!(graph.spanning_forest(&[0, 1, 2]).len(), 2);
//! # Ok::<(), ateam::Error>(())
//! ```

mod costs;
mod formats;
mod graph;
mod links;
mod nearby;
mod network;
mod read;
mod report;
mod side_file;
mod spanning;
mod tree;
mod union_find;

pub use ateam_tables::Places;
pub use costs::Costs;
pub use formats::{MatrixMarket, has_edges, has_roads, is_edge_list, is_graph, is_stp, tsplib_text};
pub use graph::Graph;
pub use nearby::Neighbours;
pub use network::Network;
pub use read::{DEGREES, GraphFile, OPTIONS, read, read_neighbours, read_steiner, with_options};
pub use report::{IsCentral, Labels, Roles};
pub use side_file::SideFile;
pub use spanning::prim;
pub use tree::{Edge, Tree, TreeAnswer};
pub use union_find::UnionFind;
