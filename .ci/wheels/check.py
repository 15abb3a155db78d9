"""Reads a wheel for what would keep it from installing or loading on its platform."""

import re
import tomllib
from collections.abc import Iterator
from dataclasses import dataclass
from email import message_from_bytes
from pathlib import Path
from zipfile import ZipFile

import lief
from targets import ROOT, Target

_PYTHON_TAG = "cp311-abi3"

# What every such system has, and Python's stable interface.
_ALLOWED_LIBRARIES = {
    "linux": r"lib(c|m|dl|pthread|rt|util)\.so\.\d|libgcc_s\.so\.1|ld-linux-[\w-]+\.so\.\d",
    "macos": r"/usr/lib/lib(System\.B|iconv\.2|charset\.1)\.dylib",
    "windows": r"(?i)(python3|kernel32|ntdll|msvcrt|bcryptprimitives|userenv|ws2_32"
    r"|api-ms-win-core-[\w-]+)\.dll",
}


@dataclass(frozen=True)
class Module:
    """What a loader sees of the extension module."""

    system: str
    processor: str | None
    exports: list[str]
    libraries: list[str]
    oldest: tuple[int, ...] | None = None
    """The version of glibc or of macOS that it asks for."""
    lacks_signature: bool = False


def faults_of(wheel: Path, target: Target) -> list[str]:
    with ZipFile(wheel) as archive:
        files = {name: archive.read(name) for name in archive.namelist()}
    faults = list(_packaging_faults(wheel.stem, files, target))
    name = "sagp/_core.pyd" if target.system == "windows" else "sagp/_core.abi3.so"
    modules = [file for file in files if file.endswith((".so", ".pyd", ".dll", ".dylib"))]
    if modules != [name]:
        return [*faults, f"it holds the modules {modules}, and should hold only {name}"]
    return [*faults, *module_faults(read_module(files[name]), target)]


def _packaging_faults(stem: str, files: dict[str, bytes], target: Target) -> Iterator[str]:
    package, version, python, abi, platforms = stem.split("-")
    info = f"{package}-{version}.dist-info"
    tags = {f"{python}-{abi}-{platform}" for platform in platforms.split(".")}
    if f"{_PYTHON_TAG}-{target.tag}" not in tags:
        yield f"its name lacks the tag {_PYTHON_TAG}-{target.tag}"
    if set(message_from_bytes(files[f"{info}/WHEEL"]).get_all("Tag", [])) != tags:
        yield "the tags in its WHEEL file are not those in its name"
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    for name in project["license-files"]:
        if files.get(f"{info}/licenses/{name}") != (ROOT / name).read_bytes():
            yield f"it lacks the current {name}"


def module_faults(module: Module, target: Target) -> Iterator[str]:
    if (module.system, module.processor) != (target.system, target.processor):
        yield f"its module is for {module.system} on {module.processor or 'another processor'}"
    if "PyInit__core" not in module.exports:
        yield f"its module does not export PyInit__core, but {module.exports[:5]}"
    for library in module.libraries:
        if not re.fullmatch(_ALLOWED_LIBRARIES[target.system], library):
            yield f"its module needs {library}, which a user may not have"
    if module.oldest and target.oldest and module.oldest > target.oldest:
        yield f"its module needs version {module.oldest} of the system, not {target.oldest}"
    if module.lacks_signature:
        yield "its module has no signature, without which macOS on ARM loads nothing"


def read_module(content: bytes) -> Module:
    # LIEF reports a failed read even for a sound file of macOS.
    lief.logging.disable()
    match binary := lief.parse(content):
        case lief.ELF.Binary():
            return _read_elf(binary)
        case lief.MachO.Binary():
            return _read_mach_o(binary)
        case lief.PE.Binary():
            return _read_pe(binary)
    raise ValueError("the module is in no known format")


def _read_elf(binary: lief.ELF.Binary) -> Module:
    processors = {lief.ELF.ARCH.X86_64: "x86_64", lief.ELF.ARCH.AARCH64: "arm64"}
    glibc_versions = [
        tuple(map(int, found[1].split(".")))
        for library in binary.symbols_version_requirement
        for version in library.get_auxiliary_symbols()
        if (found := re.fullmatch(r"GLIBC_([\d.]+)", str(version.name)))
    ]
    return Module(
        "linux",
        processors.get(binary.header.machine_type),
        [str(symbol.name) for symbol in binary.exported_symbols],
        [str(library) for library in binary.libraries],
        max(glibc_versions),
    )


def _read_mach_o(binary: lief.MachO.Binary) -> Module:
    types = lief.MachO.Header.CPU_TYPE
    processor = {types.X86_64: "x86_64", types.ARM64: "arm64"}.get(binary.header.cpu_type)
    own_name = lief.MachO.LoadCommand.TYPE.ID_DYLIB
    build, minimum = binary.build_version, binary.version_min
    return Module(
        "macos",
        processor,
        [str(symbol.name).removeprefix("_") for symbol in binary.exported_symbols],
        [library.name for library in binary.libraries if library.command != own_name],
        tuple(build.minos if build else minimum.version if minimum else [])[:2],
        lacks_signature=processor == "arm64" and not binary.has_code_signature,
    )


def _read_pe(binary: lief.PE.Binary) -> Module:
    is_x86_64 = binary.header.machine == lief.PE.Header.MACHINE_TYPES.AMD64
    return Module(
        "windows",
        "x86_64" if is_x86_64 else None,
        [str(function.name) for function in binary.exported_functions],
        [str(library) for library in binary.libraries],
    )
