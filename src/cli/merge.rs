//! `matchgrade merge`.

use std::fs::File;
use std::io::{self, BufReader};
use std::path::{Path, PathBuf};

use serde::Deserialize;
use serde::de::DeserializeOwned;

use super::Exit;
use super::grade::{SOURCES, publish};
use super::options::SharedOptions;
use crate::class::{FORMAT, Results};
use crate::cluster::{self, GradedShard};
use crate::common::diagnostic::{Diagnostic, Failure, Place};
use crate::common::files::Files;
use crate::report::folder::RESULTS;
use crate::similarity::Corpus;

/// Join the shards of a class into the reports of a single run
#[derive(clap::Args)]
#[command(after_help = "\
Example:
  matchgrade grade class.zip --shard 1/2 --out shard-1
  matchgrade grade class.zip --shard 2/2 --out shard-2
  matchgrade merge shard-1 shard-2 --out results")]
pub struct MergeArgs {
    /// The folder of each shard
    #[arg(required = true, value_name = "DIR")]
    shards: Vec<PathBuf>,
    /// Where the reports go
    #[arg(long, value_name = "DIR", default_value = "results")]
    out: PathBuf,
}

pub fn run(args: &MergeArgs, shared: &SharedOptions) -> Result<Exit, Failure> {
    let out = args.out.canonicalize().ok();
    if out.is_some() && args.shards.iter().any(|folder| folder.canonicalize().ok() == out) {
        let problem = Diagnostic::new("the merged reports would replace this shard");
        return Err(problem.at(Place::file(args.out.display())).help("give another --out").into());
    }
    let (mut shards, mut problems) = (Vec::new(), Vec::new());
    for folder in &args.shards {
        match read_results(folder) {
            Ok(results) => {
                shards.push(GradedShard { folder: folder.display().to_string(), results })
            }
            Err(problem) => problems.push(problem),
        }
    }
    // Merging goes on past a folder that cannot be read, so that its shard is named as missing.
    let mut results = match cluster::merge(shards) {
        Ok(results) if problems.is_empty() => results,
        outcome => return Err([problems, outcome.err().unwrap_or_default()].concat().into()),
    };
    let sources = args.shards.iter().map(|folder| read(&folder.join(SOURCES)));
    let corpus = Corpus::join(sources.collect::<Result<_, _>>()?);
    super::similar::record(&corpus, &mut results, shared.jobs());
    publish(results, &Files::new(), &args.out, shared)
}

fn read_results(folder: &Path) -> Result<Results, Diagnostic> {
    #[derive(Deserialize)]
    struct Version {
        format: u32,
    }
    let path = folder.join(RESULTS);
    let results = read::<Results>(&path);
    let format = results.as_ref().map(|results| results.format);
    match format.or_else(|_| read(&path).map(|Version { format }| format)) {
        Ok(format) if format != FORMAT => {
            let problem = format!("these results are in format {format}, not {FORMAT}");
            let help = "merge with the matchgrade that graded them";
            Err(Diagnostic::new(problem).at(Place::file(path.display())).help(help))
        }
        _ => results,
    }
}

fn read<T: DeserializeOwned>(path: &Path) -> Result<T, Diagnostic> {
    let attempt = || {
        if !path.metadata()?.is_file() {
            return Err(io::Error::other("it is not a regular file"));
        }
        Ok(serde_json::from_reader(BufReader::new(File::open(path)?))?)
    };
    attempt().map_err(|error: io::Error| {
        Diagnostic::new(format!("cannot read this shard: {error}"))
            .at(Place::file(path.display()))
            .help("give the whole --out folder of a shard that has finished")
    })
}
