"""The script that draws a page's charts. Bundling it takes seconds, so it is kept in the user's cache."""

import hashlib
from contextlib import suppress
from importlib.metadata import version

from platformdirs import user_cache_path

from dfa.runs.stored import replacing


def chart_script() -> str:
    """The bundle of Vega-Lite. The cached copy begins with its checksum, so that a damaged one is made again."""
    path = user_cache_path("dfa") / f"vega-{version('vl-convert-python')}.js"
    with suppress(OSError, ValueError):
        checksum, script = path.read_bytes().split(b"\n", 1)
        if checksum == _checksum(script):
            return script.decode()

    import vl_convert

    bundle: str = vl_convert.javascript_bundle(None)  # type: ignore[arg-type]
    with suppress(OSError):  # nowhere to keep it, as in a read-only container
        path.parent.mkdir(parents=True, exist_ok=True)
        with replacing(path) as fresh:
            fresh.write_bytes(_checksum(bundle.encode()) + b"\n" + bundle.encode())
    return bundle


def _checksum(script: bytes) -> bytes:
    return hashlib.sha256(script).hexdigest().encode()
