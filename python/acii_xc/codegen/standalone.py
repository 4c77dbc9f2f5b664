"""A user's kernel as a library of its own, for csrc/api/loader.c."""

import re
import tempfile
import zlib
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from .._base.bundle import Bundle
from .._base.files import replacing
from .c.toolchain import Compiler
from .frontend.source import unpack
from .passes import generate

_HELPERS = dict.fromkeys(("rcbrt", "log", "log1p", "exp", "expm1"), "") | {"root": "root"}
"""The file of csrc/simd/ that a block function needs beside vector_math.c, if not special.c."""


def build_library(bundle: Bundle, name: str, target: str, csrc: Path, output: Path) -> None:
    compiler = Compiler()
    with tempfile.TemporaryDirectory(prefix="acii-xc-") as temporary, ThreadPoolExecutor() as pool:
        work = Path(temporary)

        def compile_one(source: Path) -> Path:
            product = work / f"{source.stem}.o"
            flags = compiler.flags(target, [], generated=source.parent == work)
            compiler.compile(source, product, flags, csrc)
            return product

        # This one needs no generated code, so it compiles meanwhile.
        jobs = [pool.submit(compile_one, csrc / "simd" / "vector_math.c")]
        code = generate(unpack(bundle), loaded_as=name, pipelines=target == "avx2")
        for part, text in code._asdict().items():
            (work / f"{part}.c").write_text(text, encoding="ascii")
            jobs.append(pool.submit(compile_one, work / f"{part}.c"))
        called = set(re.findall(r"\bblock_(\w+)\(", code.tuned + code.common))
        for helper in sorted({_HELPERS.get(function, "special") for function in called} - {""}):
            jobs.append(pool.submit(compile_one, csrc / "simd" / f"{helper}.c"))
        objects = [job.result() for job in jobs]
        compiler.link(objects, work / "kernel.so", f"{name}-{output.name}")
        library = (work / "kernel.so").read_bytes()
    output.parent.mkdir(parents=True, exist_ok=True)
    with replacing(output) as partial:
        partial.write_bytes(library + zlib.adler32(library).to_bytes(4, "big"))
