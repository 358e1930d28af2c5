use std::fs::{File, Permissions};
use std::os::unix::fs::PermissionsExt;
use std::time::Duration;

use super::*;

/// A cache with room for 16 small entries, in a folder that does not exist yet.
struct Scratch(Cache);

impl Scratch {
    fn new(name: &str) -> Scratch {
        let folder = env::temp_dir().join(format!("thence-cache-{}-{name}", std::process::id()));
        Scratch(Cache::at(folder, 16 * 4096))
    }
}

impl Drop for Scratch {
    fn drop(&mut self) {
        let _ = fs::remove_dir_all(&self.0.folder);
    }
}

fn count_files(cache: &Cache) -> usize {
    fs::read_dir(&cache.folder).unwrap().count()
}

#[test]
fn stores_privately_and_creates_nothing_before() {
    let Scratch(cache) = &Scratch::new("private");
    assert_eq!((cache.load(1), cache.clear().unwrap()), (None, 0));
    assert!(!cache.folder.exists());
    for bytes in [&b"one"[..], b"", b"another"] {
        cache.store(1, bytes);
        assert_eq!(cache.load(1).unwrap(), bytes);
    }
    assert_eq!((cache.load(2), count_files(cache)), (None, 1));
    let mode = |path: &Path| fs::metadata(path).unwrap().permissions().mode() & 0o777;
    assert_eq!([mode(&cache.folder), mode(&folder::entry(&cache.folder, 1))], [0o700, 0o600]);
}

#[test]
fn a_damaged_or_misplaced_entry_is_a_miss() {
    let Scratch(cache) = &Scratch::new("damaged");
    cache.store(1, b"some code");
    let path = folder::entry(&cache.folder, 1);
    let whole = fs::read(&path).unwrap();
    fs::copy(&path, folder::entry(&cache.folder, 2)).unwrap();
    assert_eq!(cache.load(2), None);
    for index in 0..whole.len() {
        let mut flipped = whole.clone();
        flipped[index] ^= 1;
        for damaged in [&flipped, &whole[..index]] {
            fs::write(&path, damaged).unwrap();
            assert_eq!(cache.load(1), None);
        }
    }
    cache.store(1, b"mended");
    assert_eq!(cache.load(1).unwrap(), b"mended");
}

#[test]
fn a_folder_that_others_can_write_is_refused() {
    let Scratch(cache) = &Scratch::new("shared");
    cache.store(1, b"one");
    for mode in [0o770, 0o707] {
        fs::set_permissions(&cache.folder, Permissions::from_mode(mode)).unwrap();
        cache.store(2, b"two");
        assert_eq!((cache.load(1), count_files(cache)), (None, 1));
    }
}

#[test]
fn a_failed_store_leaves_nothing() {
    let Scratch(cache) = &Scratch::new("failed");
    cache.store(1, b"one");
    let below_a_file = Cache::at(folder::entry(&cache.folder, 1).join("cache"), cache.limit);
    below_a_file.store(1, b"one");
    assert_eq!(below_a_file.load(1), None);
    cache.store(2, &vec![0; cache.limit as usize]);
    fs::create_dir(folder::entry(&cache.folder, 3)).unwrap();
    cache.store(3, b"three");
    assert_eq!((cache.load(2), cache.load(3), count_files(cache)), (None, None, 2));
}

#[test]
fn the_least_recently_used_entries_go_first() {
    let Scratch(cache) = &Scratch::new("bounded");
    for key in 0..100 {
        cache.store(key, b"code");
        assert!(cache.load(0).is_some() && count_files(cache) <= 16);
    }
    assert!(cache.load(1).is_none() && cache.load(90).is_some());
}

#[test]
fn abandoned_drafts_are_removed() {
    let Scratch(cache) = &Scratch::new("drafts");
    cache.store(1, b"one");
    let (old, new) = (folder::draft(&cache.folder), folder::draft(&cache.folder));
    let an_hour_ago = SystemTime::now() - Duration::from_secs(3600);
    File::create(&old).unwrap().set_modified(an_hour_ago).unwrap();
    File::create(&new).unwrap();
    Cache::at(cache.folder.clone(), cache.limit).store(2, b"two");
    assert!(!old.exists() && new.exists());
}

#[test]
fn clearing_spares_other_files() {
    let Scratch(cache) = &Scratch::new("clear");
    cache.store(1, b"one");
    cache.store(2, b"two");
    for name in ["notes.thence", &format!("{:032x}.txt", 1)] {
        File::create(cache.folder.join(name)).unwrap();
    }
    assert_eq!((cache.clear().unwrap(), cache.load(1), count_files(cache)), (2, None, 2));
}

#[test]
fn racing_writers_never_hide_or_mix_an_entry() {
    let Scratch(cache) = &Scratch::new("race");
    std::thread::scope(|scope| {
        for byte in 0..4 {
            scope.spawn(move || {
                for _ in 0..50 {
                    cache.store(1, &[byte; 9000]);
                    let bytes = cache.load(1).unwrap();
                    assert_eq!(bytes, [bytes[0]; 9000]);
                }
            });
        }
    });
}
