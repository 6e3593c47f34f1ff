"""The one exception that omori raises on purpose."""


class OmoriError(ValueError):
    """Something the user can mend. The message names the file, row or key, and the cause.

    The workflow prints the message alone, without a traceback.
    """
