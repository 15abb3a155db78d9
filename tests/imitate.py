"""Runs `sagp` on Linux with the habits of another system: `imitate.py HABIT,HABIT WORDS...`."""

import builtins
import errno
import io
import os
import select
import signal
import stat
import sys

real_open, real_stat, real_replace, real_realpath = open, os.stat, os.replace, os.path.realpath


def changed(found, **fields):
    names = ["mode", "ino", "dev", "nlink", "uid", "gid", "size", "atime", "mtime", "ctime"]
    return os.stat_result([fields.get(name, found[index]) for index, name in enumerate(names)])


class Console(io.RawIOBase):
    """Python's class for a Windows console. It takes UTF-8, and passes it on as UTF-16."""

    def __init__(self, descriptor):
        self.descriptor = descriptor

    def write(self, data):
        os.write(self.descriptor, bytes(data).decode().encode("utf-16-le"))
        return len(data)


def windows():
    """NUL is a terminal, only disk files have inodes, and `select` takes only sockets."""

    def stat_without_inodes(file, **settings):
        found = real_stat(file, **settings)
        return found if stat.S_ISREG(found.st_mode) else changed(found, ino=0, dev=0)

    def refuse(*_):
        raise OSError(errno.ENOTSOCK, "not a socket")

    os.isatty = lambda descriptor: stat.S_ISCHR(os.fstat(descriptor).st_mode)
    os.stat, select.select = stat_without_inodes, refuse
    signal.SIGBREAK = signal.SIGUSR1
    # `os.name` is read on import, and must not mislead Python's own modules afterwards.
    os.name = "nt"
    import sagp._cli  # noqa: F401

    os.name = "posix"


def console():
    """Standard output and standard error are a Windows console."""
    os.isatty = lambda descriptor: descriptor in (1, 2)
    builtins.open = lambda file, *rest, **settings: (
        Console(file) if file in (1, 2) else real_open(file, *rest, **settings)
    )


def network_drive():
    os.stat = lambda file, **settings: changed(real_stat(file, **settings), ino=0, dev=0)


def invalid_writes():
    """EINVAL is what Windows says of a closed pipe, and also of many a disk's failure."""

    class Failing(io.FileIO):
        def write(self, _):
            raise OSError(errno.EINVAL, "Invalid argument")

    builtins.open = lambda file, mode, buffering, closefd=True: Failing(file, mode, closefd)


def deny_sharing(*_):
    error = PermissionError(errno.EACCES, "The file is being used by another process")
    error.winerror = 32
    raise error


def output_held_open():
    os.rename = os.replace = deny_sharing


def output_opened_meanwhile():
    os.replace = deny_sharing


def virus_scanner():
    answers = [deny_sharing, deny_sharing, real_replace]
    os.replace = lambda *names: answers.pop(0)(*names)


def macos():
    """`/dev/fd/N` is no link, and is on a device of its own. `/dev/stdout` links to it."""
    links = {f"/dev/std{name}": f"/dev/fd/{n}" for n, name in enumerate(["in", "out", "err"])}

    def realpath(path):
        path = links.get(path, path)
        if str(path).startswith("/dev/fd/"):
            return path
        return realpath(os.readlink(path)) if os.path.islink(path) else real_realpath(path)

    def stat_with_a_device(file, **settings):
        found = real_stat(file, **settings)
        is_descriptor = isinstance(file, str) and realpath(file).startswith("/dev/fd/")
        return changed(found, dev=found.st_dev + 1) if is_descriptor else found

    os.path.realpath, os.stat = realpath, stat_with_a_device


if __name__ == "__main__":
    for habit in sys.argv.pop(1).split(","):
        globals()[habit]()
    from sagp._cli import main

    sys.exit(main())
