"""An installed copy, away from the checkout. Dependencies are borrowed from this environment, for speed."""

import subprocess
import sys
import sysconfig

import pytest

from tests.support.samples import ROOT


@pytest.mark.one_engine
@pytest.mark.full
@pytest.mark.parametrize("source", ["wheel", "git"])
def test_an_installed_copy_runs_the_demo_from_any_folder(installation, source):
    folder = installation.folder
    subprocess.run([sys.executable, "-m", "venv", "--without-pip", folder / "venv"], check=True)
    pip = [sys.executable, "-m", "pip", "--quiet"]
    target = f"git+{ROOT.as_uri()}"
    if source == "wheel":
        subprocess.run([*pip, "wheel", "--no-deps", "--wheel-dir", folder, ROOT], check=True)
        target = next(folder.glob("*.whl"))
    subprocess.run([*pip, "--python", folder / "venv/bin/python", "install", "--no-deps", target], check=True)
    packages = next(folder.glob("venv/lib/*/site-packages"))
    (packages / "borrowed.pth").write_text(sysconfig.get_path("purelib"))
    installed = {path for path in packages.rglob("*") if "__pycache__" not in path.parts}

    installation.env.pop("PYTHONPATH", None)
    installation.command = [folder / "venv/bin/noiseapp"]
    where = installation.run("shell", "-c", "import noiseapp; print(noiseapp.__file__)").stdout
    assert str(packages) in where
    installation.demo()

    assert "Reclamar de barulho" in installation.request("/")[1].decode()
    assert installation.request("/static/css/page.css")[0] == 200
    assert {report["status"] for report in installation.reports(installation.key())} == {"signed"}
    assert {path for path in packages.rglob("*") if "__pycache__" not in path.parts} == installed
