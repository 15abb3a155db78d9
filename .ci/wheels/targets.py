"""The platforms that get a wheel, and what each wheel must be like."""

from dataclasses import dataclass
from pathlib import Path
from typing import Literal

ROOT = Path(__file__).resolve().parents[2]
DIST = ROOT / "dist"


@dataclass(frozen=True)
class Target:
    system: Literal["linux", "macos", "windows"]
    processor: Literal["x86_64", "arm64"]
    triple: str
    """Rust's name for the platform."""
    tag: str
    """Python's name for it, which includes the oldest system that the wheel runs on."""
    oldest: tuple[int, int] | None
    """That system: a version of glibc or of macOS."""

    @property
    def name(self) -> str:
        return f"{self.system}-{self.processor}"

    def wheels_in(self, folder: Path) -> list[Path]:
        return sorted(folder.glob(f"sagp-*{self.tag}*.whl"))


TARGETS = {
    target.name: target
    for target in [
        Target("linux", "arm64", "aarch64-unknown-linux-gnu", "manylinux_2_17_aarch64", (2, 17)),
        Target("linux", "x86_64", "x86_64-unknown-linux-gnu", "manylinux_2_17_x86_64", (2, 17)),
        Target("macos", "arm64", "aarch64-apple-darwin", "macosx_11_0_arm64", (11, 0)),
        Target("macos", "x86_64", "x86_64-apple-darwin", "macosx_10_12_x86_64", (10, 12)),
        Target("windows", "x86_64", "x86_64-pc-windows-gnu", "win_amd64", None),
    ]
}
