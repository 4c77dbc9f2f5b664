"""A user's kernel as a library of its own, for csrc/loader.c."""

import tempfile
import zlib
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from ..bundle import Bundle
from ..files import replacing
from .kernel import generate
from .source import unpack
from .toolchain import Compiler


def build_library(bundle: Bundle, name: str, target: str, csrc: Path, output: Path) -> None:
    compiler = Compiler()
    code = generate(unpack(bundle), loaded_as=name)
    with tempfile.TemporaryDirectory(prefix="acii-xc-") as temporary:
        work = Path(temporary)
        (work / "common.c").write_text(code.common, encoding="ascii")
        (work / "tuned.c").write_text(code.tuned, encoding="ascii")

        def compile_one(source: Path) -> Path:
            product = work / f"{source.stem}.o"
            flags = compiler.flags(target, [], generated=source.parent == work)
            compiler.compile(source, product, flags, csrc)
            return product

        with ThreadPoolExecutor() as pool:
            sources = [work / "common.c", work / "tuned.c", csrc / "vector_math.c"]
            objects = list(pool.map(compile_one, sources))
        compiler.link(objects, work / "kernel.so", f"{name}-{output.name}")
        library = (work / "kernel.so").read_bytes()
    output.parent.mkdir(parents=True, exist_ok=True)
    with replacing(output) as partial:
        partial.write_bytes(library + zlib.adler32(library).to_bytes(4, "big"))
