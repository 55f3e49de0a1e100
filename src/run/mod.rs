//! One round, the loop of rounds, and the Gmsh process.
