"""Tells PyInstaller of the files that ObsPy opens by path: its version, its schemas and its C libraries."""

from PyInstaller.utils.hooks import collect_data_files, collect_dynamic_libs, copy_metadata

datas = copy_metadata("obspy") + collect_data_files("obspy", excludes=["**/tests", "imaging", "taup"])
binaries = collect_dynamic_libs("obspy", search_patterns=["*.so", "*.pyd"])
# It looks for its version beside its own source file.
module_collection_mode = {"obspy.core.util.version": "py"}
