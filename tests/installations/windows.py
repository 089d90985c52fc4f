"""Run by test_windows.py: the command, in a Python that lacks what Windows lacks."""

import os
import select
import selectors
import signal
import socket
import sys
import warnings

import psutil  # it picks its backend as it loads

for module in ("fcntl", "resource", "termios", "pty", "tty", "pwd", "grp", "syslog"):
    sys.modules[module] = None

ABSENT = {
    os: "fork forkpty register_at_fork killpg getpgid setpgid setsid wait4 waitid WNOHANG getuid geteuid fchmod mkfifo "
    "posix_spawn sched_getaffinity sysconf pread pwrite getloadavg O_NOFOLLOW O_NONBLOCK",
    signal: "SIGKILL SIGHUP SIGCHLD SIGPIPE SIGALRM SIGXFSZ SIGUSR1 alarm setitimer pthread_sigmask",
    socket: "AF_UNIX send_fds recv_fds",
    select: "poll epoll",
    selectors: "PollSelector EpollSelector",
    psutil: "RLIMIT_AS",
}
for module, names in ABSENT.items():
    for name in names.split():
        vars(module).pop(name, None)

# With -X warn_default_encoding, a file of ours that is opened in the machine's own encoding is an error.
warnings.filterwarnings("error", category=EncodingWarning, module="bigraded")

if sys.argv[1] == "import-all":
    for name in sys.argv[2:]:
        __import__(name)
else:
    from bigraded.cli.main import main

    main()
