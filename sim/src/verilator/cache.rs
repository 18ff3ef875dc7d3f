//! Build products, kept between runs and shared between processes.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::{env, io};

use sha2::{Digest, Sha256};

use crate::Error;

/// A directory of files, each named by a hash of all that went into it.
pub(super) struct Cache(PathBuf);

impl Cache {
    /// The cache at `GOLDCAST_CACHE`, or else in the user's cache directory.
    pub fn locate() -> Result<Self, Error> {
        let set = |name| env::var_os(name).filter(|value| !value.is_empty()).map(PathBuf::from);
        let users = || set("XDG_CACHE_HOME").or_else(|| Some(env::home_dir()?.join(".cache")));
        let place = set("GOLDCAST_CACHE").or_else(|| Some(users()?.join("goldcast")));
        let homeless = || Error::cache(Path::new("~/.cache"))(io::ErrorKind::NotFound.into());
        Self::at(&place.ok_or_else(homeless)?)
    }

    fn at(place: &Path) -> Result<Self, Error> {
        let made = fs::create_dir_all(place).and_then(|()| place.canonicalize());
        made.map(Self).map_err(Error::cache(place))
    }

    /// The file made from these inputs. If it is not there, `build` is given an empty directory in
    /// which to make a file called `name`; others who want the same file wait meanwhile.
    pub fn get(
        &self,
        name: &str,
        inputs: &[&str],
        build: impl FnOnce(&Path) -> Result<(), Error>,
    ) -> Result<PathBuf, Error> {
        let mut hash = Sha256::new();
        for input in inputs {
            hash.update((input.len() as u64).to_le_bytes());
            hash.update(input);
        }
        let path = self.0.join(format!("{}-{name}", hex::encode(&hash.finalize()[..16])));
        if path.exists() {
            return Ok(path);
        }
        let lock = File::create(path.with_extension("lock")).map_err(Error::cache(&self.0))?;
        lock.lock().map_err(Error::cache(&self.0))?;
        if !path.exists() {
            let work = tempfile::tempdir_in(&self.0).map_err(Error::cache(&self.0))?;
            build(work.path())?;
            fs::rename(work.path().join(name), &path).map_err(Error::cache(&path))?;
        }
        Ok(path)
    }
}

#[cfg(test)]
mod tests {
    use std::sync::atomic::{AtomicU32, Ordering};
    use std::thread;

    use super::*;

    fn write(text: &str) -> impl FnOnce(&Path) -> Result<(), Error> {
        move |work| fs::write(work.join("out"), text).map_err(Error::cache(work))
    }

    #[test]
    fn any_change_of_input_gives_another_file() {
        let place = tempfile::tempdir().unwrap();
        let cache = Cache::at(place.path()).unwrap();
        let get = |inputs, text| fs::read_to_string(cache.get("out", inputs, write(text)).unwrap());
        assert_eq!(get(&["ab", "c"], "first").unwrap(), "first");
        assert_eq!(get(&["ab", "c"], "second").unwrap(), "first");
        assert_eq!(get(&["a", "bc"], "third").unwrap(), "third");
    }

    #[test]
    fn a_failed_build_is_not_kept() {
        let place = tempfile::tempdir().unwrap();
        let cache = Cache::at(place.path()).unwrap();
        let failed = cache.get("out", &[], |work| {
            write("half")(work)?;
            Err(Error::Build { tool: "c++".into(), log: String::new() })
        });
        assert!(failed.is_err());
        let path = cache.get("out", &[], write("whole")).unwrap();
        assert_eq!(fs::read_to_string(path).unwrap(), "whole");
    }

    #[test]
    fn many_who_want_one_file_build_it_once() {
        let place = tempfile::tempdir().unwrap();
        let (cache, builds) = (Cache::at(place.path()).unwrap(), AtomicU32::new(0));
        let build = |work: &Path| {
            builds.fetch_add(1, Ordering::Relaxed);
            thread::yield_now();
            write("whole")(work)
        };
        thread::scope(|scope| {
            for _ in 0..8 {
                scope.spawn(|| cache.get("out", &[], build).unwrap());
            }
        });
        assert_eq!(builds.into_inner(), 1);
    }
}
