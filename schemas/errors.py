"""The errors that reach a user as a message and an exit code, never as a traceback."""


class AxleboxError(Exception):
    """The work was refused or failed, and nothing was published."""

    exit_code = 1


class UsageError(AxleboxError):
    """The command line or the settings are wrong."""

    exit_code = 2
