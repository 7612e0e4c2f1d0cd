def told(cli, *arguments):
    """The exit code of `bmssp explain`, and its text with the wrapping undone."""
    code, out, _ = cli("explain", *arguments)
    return code, unwrapped(out)


def unwrapped(text):
    return " ".join(text.replace("│", "").split())
