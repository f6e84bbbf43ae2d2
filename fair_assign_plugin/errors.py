"""The one exception that callers need to catch."""


class InputError(ValueError):
    """A file, an argument or a profit function is wrong; the message says where and why."""
