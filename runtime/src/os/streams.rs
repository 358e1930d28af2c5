//! The standard descriptors. Whoever shares them with us may have closed them, or set them not to
//! block.

use std::io;
use std::os::fd::RawFd;

/// Writes at once, past any port, and waits for room if there is none.
pub fn write_all(fd: RawFd, mut bytes: &[u8]) -> io::Result<()> {
    while !bytes.is_empty() {
        // SAFETY: the pointer and the length come from one slice.
        match usize::try_from(unsafe { libc::write(fd, bytes.as_ptr().cast(), bytes.len()) }) {
            Ok(0) => return Err(io::ErrorKind::WriteZero.into()),
            Ok(count) => bytes = &bytes[count..],
            Err(_) => {
                let error = io::Error::last_os_error();
                if !matches!(error.kind(), io::ErrorKind::WouldBlock | io::ErrorKind::Interrupted) {
                    return Err(error);
                }
                let mut request = libc::pollfd { fd, events: libc::POLLOUT, revents: 0 };
                // SAFETY: the pointer is to one request.
                unsafe { libc::poll(&mut request, 1, -1) };
            }
        }
    }
    Ok(())
}

/// Prints on standard error. If that fails there is no one left to tell.
pub fn complain(text: &str) {
    _ = write_all(libc::STDERR_FILENO, text.as_bytes());
}

/// Runs code that counts on the standard streams to block, such as an editor. The flag is shared
/// with other processes, so it is put back afterwards.
pub fn blocking<T>(body: impl FnOnce() -> T) -> T {
    // Tells whether that changed anything.
    let set = |fd: RawFd, flag| {
        // SAFETY: neither call takes a pointer.
        unsafe {
            let flags = libc::fcntl(fd, libc::F_GETFL);
            let wanted = flags & !libc::O_NONBLOCK | flag;
            flags != -1 && flags != wanted && libc::fcntl(fd, libc::F_SETFL, wanted) == 0
        }
    };
    let changed: Vec<RawFd> = (0..3).filter(|fd| set(*fd, 0)).collect();
    let result = body();
    changed.into_iter().for_each(|fd| _ = set(fd, libc::O_NONBLOCK));
    result
}

/// Fills each closed standard descriptor with one that is open the wrong way round. Using it then
/// fails as it should, and no file that the program opens can take its number.
pub extern "C" fn occupy_closed_streams() {
    for (fd, mode) in (0..).zip([libc::O_WRONLY, libc::O_RDONLY, libc::O_RDONLY]) {
        // SAFETY: the path ends in a zero byte. `open` gives the lowest free number, which is `fd`.
        unsafe {
            if libc::fcntl(fd, libc::F_GETFD) == -1 {
                libc::open(c"/dev/null".as_ptr(), mode);
            }
        }
    }
}
