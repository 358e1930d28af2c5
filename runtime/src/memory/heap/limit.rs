//! How much memory the machine allows the heap.

use std::fs;
use std::path::Path;

pub const SMALLEST_MAX_HEAP: u64 = 8 << 20;
const LARGEST_DEFAULT: u64 = 4 << 30;
/// The address space that stacks, the nursery and native code take besides the heap.
const RESERVED: u64 = 1200 << 20;

/// Half of what is there, since the collector needs room beyond what is alive.
pub fn default_max_heap() -> usize {
    (machine_bytes() as u64 / 2).clamp(SMALLEST_MAX_HEAP, LARGEST_DEFAULT) as usize
}

pub(super) fn machine_bytes() -> usize {
    let groups = fs::read_to_string("/proc/self/cgroup").unwrap_or_default();
    let container = control_group_limit(&groups, Path::new("/sys/fs/cgroup"));
    let limits = [physical_memory(), container, address_space()];
    limits.into_iter().flatten().min().unwrap_or(u64::MAX) as usize
}

fn physical_memory() -> Option<u64> {
    // SAFETY: `sysconf` takes no pointer and changes nothing.
    let [pages, size] =
        [libc::_SC_PHYS_PAGES, libc::_SC_PAGESIZE].map(|name| unsafe { libc::sysconf(name) });
    u64::try_from(pages).ok()?.checked_mul(u64::try_from(size).ok()?)
}

fn address_space() -> Option<u64> {
    let mut limit = libc::rlimit { rlim_cur: 0, rlim_max: 0 };
    // SAFETY: the pointer is to one `rlimit`.
    let is_known = unsafe { libc::getrlimit(libc::RLIMIT_AS, &mut limit) } == 0;
    is_known.then(|| limit.rlim_cur.saturating_sub(RESERVED))
}

/// The least limit of the listed groups and those around them, in either version of cgroups.
fn control_group_limit(groups: &str, root: &Path) -> Option<u64> {
    let limit = |line: &str| {
        let (controllers, group) = line.split_once(':')?.1.split_once(":/")?;
        let file = match controllers {
            "" => "memory.max",
            "memory" => "memory.limit_in_bytes",
            _ => return None,
        };
        let read = |group| fs::read_to_string(root.join(controllers).join(group).join(file)).ok();
        Path::new(group).ancestors().filter_map(|group| read(group)?.trim().parse().ok()).min()
    };
    groups.lines().filter_map(limit).min()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_tightest_group_around_the_process_counts() {
        let root = tempfile::tempdir().unwrap();
        for (file, limit) in [
            ("pod/memory.max", "3000\n"),
            ("pod/app/memory.max", "max\n"),
            ("memory/memory.limit_in_bytes", "2000\n"),
        ] {
            let file = root.path().join(file);
            fs::create_dir_all(file.parent().unwrap()).unwrap();
            fs::write(file, limit).unwrap();
        }
        let limit = |groups| control_group_limit(groups, root.path());
        assert_eq!(limit("0::/pod/app\n"), Some(3000));
        assert_eq!(limit("4:memory:/not/mounted\n3:cpu:/pod\n"), Some(2000));
        assert_eq!(limit("0::/\n"), None);
    }
}
