"""Compressed files, pipes, formats that we lack, and overwriting."""

import gzip
import io
import os
import tarfile
import zipfile

import numpy as np
import pytest
from support import cli
from support.saving import SAVED_AS

from acii_xc._base.files import replacing
from acii_xc.formats import WATER, opening, read_grid
from acii_xc.formats.xyz import read_xyz

TABLE = "w rho\n1 0.5\n2 0.25\n"


@pytest.mark.parametrize("how", SAVED_AS)
def test_tables_and_geometries_however_they_were_saved(how, tmp_path):
    (tmp_path / "a.txt.gz").write_bytes(SAVED_AS[how](TABLE))
    assert read_grid(tmp_path / "a.txt.gz").inputs["rho"].tolist() == [0.5, 0.25]
    (tmp_path / "a.xyz").write_bytes(SAVED_AS[how]("1\n\nHe 0 0 1\n"))
    assert read_xyz(tmp_path / "a.xyz") == [("He", (0, 0, 1))]


def test_a_compressed_archive_and_a_pipe(tmp_path):
    (tmp_path / "a.npz.gz").write_bytes(gzip.compress(WATER.read_bytes(), 0))
    assert np.array_equal(read_grid(tmp_path / "a.npz.gz").weights, read_grid(WATER).weights)
    out, into = os.pipe()
    os.write(into, gzip.compress(TABLE.encode()))
    os.close(into)
    assert read_grid(f"/dev/fd/{out}").weights.tolist() == [1, 2]
    os.close(out)


@pytest.mark.parametrize("how", ["gzip", "bzip2", "xz"])
def test_damaged_and_oversized_compressed_files(how, tmp_path, monkeypatch):
    path, packed = tmp_path / "a", SAVED_AS[how](TABLE + "1 1\n" * 1000)
    path.write_bytes(packed[:-9])
    with pytest.raises(ValueError, match=f"^{path}: .*damaged or cut short"):
        read_grid(path)
    path.write_bytes(packed)
    monkeypatch.setattr(opening, "MOST_UNPACKED_BYTES", 4000)
    with pytest.raises(ValueError, match=f"^{path}: it unpacks to more than our limit"):
        read_grid(path)


def written(write):
    write(stream := io.BytesIO())
    return stream.getvalue()


def workbook(stream):
    with zipfile.ZipFile(stream, "w") as archive:
        archive.writestr("[Content_Types].xml", "<Types/>")


def tar(stream):
    with tarfile.open(fileobj=stream, mode="w:gz") as archive:
        archive.addfile(tarfile.TarInfo("a.cube"))


@pytest.mark.parametrize(
    ("name", "content", "called"),
    [
        ("a.xlsx", written(workbook), "an Excel"),
        ("a.tar.gz", written(tar), "a tar archive"),
        ("a.npy", written(lambda stream: np.save(stream, [1.0])), "a NumPy .npy"),
        ("a.gbw", bytes(9) + b"abc" * 99, "ORCA's binary"),
        ("a.chk", bytes(9) + b"abc" * 99, "Gaussian's binary.*formchk"),
        ("a.log", b" Entering Gaussian System, Link 0=g16\n 1 2 3\n", "Gaussian's log"),
        ("a.dat", b"2\nwater\nH 0 0 0\nH 0 0 1\n", "an XYZ geometry"),
        ("a.dx", b"object 1 class gridpositions counts 2 2 2\n", "an OpenDX"),
        ("a.json", b'{"density": [1, 2]}', "a JSON"),
        ("a.txt", b"[Molden Format]\n", "a Molden file"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_another_format_is_called_by_its_name(name, content, called, tmp_path):
    (tmp_path / name).write_bytes(content)
    with pytest.raises(ValueError, match=f"{name}: this is {called}"):
        read_grid(tmp_path / name)


def test_an_archive_whose_numbers_spell_a_workbooks_folder(tmp_path):
    """Three given bytes turn up by chance in one archive of 250."""
    rho = np.frombuffer(b"xl/\0\0\0\xf0?", np.float64)
    np.savez(tmp_path / "a.npz", rho=rho)
    assert read_grid(tmp_path / "a.npz").inputs["rho"] == rho


def test_a_title_that_names_a_program_is_still_a_title(tmp_path):
    (tmp_path / "a.out").write_text("from Gaussian, Inc.\n" + TABLE)
    assert read_grid(tmp_path / "a.out").weights.tolist() == [1, 2]


@pytest.mark.parametrize("mode", [0o600, 0o664, 0o444])
def test_an_overwritten_file_keeps_its_mode(mode, tmp_path):
    (tmp_path / "a").touch()
    (tmp_path / "a").chmod(mode)
    with replacing(tmp_path / "a") as partial:
        partial.write_text("new")
        assert partial.stat().st_mode & 0o077 == 0
    assert ((tmp_path / "a").stat().st_mode & 0o777, (tmp_path / "a").read_text()) == (mode, "new")


def test_a_failed_write_names_the_users_file(capsys):
    errors = cli(capsys, "eval", "--xc", "lda_x", "-o", "/proc/out.csv")[2]
    assert "/proc/out.csv: " in errors and "partial" not in errors
