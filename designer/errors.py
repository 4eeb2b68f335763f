"""Errors that a user can act on. The command line prints them as one message and exits with 2."""


class DesignerError(Exception):
    """The request cannot be carried out. The message names the cause."""


class InputError(DesignerError, ValueError):
    """A file, an argument or a combination of arguments is wrong."""


class StorageError(DesignerError):
    """A file or folder cannot be written, or is in use."""


class ClusterError(DesignerError):
    """The scheduler cannot be reached, was lost, or has unfit workers."""
