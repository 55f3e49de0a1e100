//! What the first rank sends the others to start from: the arrays of the stored files, in memory.

use super::arrays::Arrays;
use super::{flow, get_checkpoint, march, mesh, put_checkpoint};
use crate::mesh::Mesh;
use crate::simulation::unsteady::Moment;
use crate::simulation::{Checkpoint, Start};
use crate::solver::Solution;

#[derive(Default)]
pub struct Parcel(Arrays);

impl Parcel {
    fn with(fill: impl FnOnce(&mut Arrays)) -> Self {
        let mut parcel = Parcel::default();
        fill(&mut parcel.0);
        parcel
    }

    pub fn of_mesh(mesh: &Mesh) -> Self {
        Parcel::with(|arrays| mesh::put(arrays, mesh))
    }

    pub fn of_start(start: Start) -> Self {
        Parcel::with(|arrays| match start {
            Start::Freestream => {}
            Start::From { mesh, solution } | Start::Neighbour { mesh, solution } => {
                mesh::put(arrays, mesh);
                flow::put_solution(arrays, solution);
            }
            Start::Resume(checkpoint) => put_checkpoint(arrays, checkpoint),
        })
    }

    /// A march needs the steady flow only if it has no moment.
    pub fn of_march(moment: Option<&Moment>, steady: Option<&Solution>) -> Self {
        Parcel::with(|arrays| match moment {
            Some(moment) => march::put_moment(arrays, moment),
            None => steady.into_iter().for_each(|solution| flow::put_solution(arrays, solution)),
        })
    }

    pub fn encode(&self) -> Option<Vec<u8>> {
        self.0.encode().ok()
    }

    pub fn decode(mut bytes: &[u8]) -> Option<Self> {
        Arrays::decode(&rmpv::decode::read_value(&mut bytes).ok()?).map(Parcel)
    }

    pub fn mesh(&self) -> Option<Mesh> {
        self.0.index("dimension").and_then(|_| mesh::get(&self.0))
    }

    pub fn solution(&self, mesh: &Mesh) -> Option<Solution> {
        flow::get_solution(&self.0, mesh)
    }

    pub fn checkpoint(&self, mesh: &Mesh) -> Option<Checkpoint> {
        get_checkpoint(&self.0, mesh)
    }

    pub fn moment(&self, mesh: &Mesh) -> Option<Moment> {
        march::get_moment(&self.0, mesh)
    }
}
