use super::data::Data;
use crate::cli::{as_flag, print};
use subtraj_engine::geometry::Bounds;
use subtraj_engine::message::Message;

/// Count trajectories and vertices, and say how the file was read
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  subtraj info trips.csv\n  subtraj info ships.csv --id MMSI --split-gap 600 --json"
)]
pub struct Args {
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    data: Data,
}

impl Args {
    pub fn run(self) -> anyhow::Result<()> {
        let input = self.data.read()?;
        let trajectories = input.data().trajectory_count();
        let vertices = input.data().vertex_count();
        let Bounds { min, max } = Bounds::of(input.data().trajectories().flatten().copied());
        let notes = Message::all_spelt(&input.messages().said, as_flag);
        if self.json {
            return print(serde_json::json!({
                "trajectories": trajectories,
                "vertices": vertices,
                "extent": {"min_x": min.x, "min_y": min.y, "max_x": max.x, "max_y": max.y},
                "geographic": input.is_geographic(),
                "notes": notes,
                "warnings": Message::all_spelt(&input.messages().warnings, as_flag),
            }));
        }
        let width = (max.x - min.x) as f32;
        let height = (max.y - min.y) as f32;
        print(format!(
            "trajectories  {trajectories}\nvertices      {vertices}\nextent        {width} × {height}{}\nread as       {}",
            if input.is_geographic() { " m" } else { "" },
            notes.join("\n              ")
        ))
    }
}
