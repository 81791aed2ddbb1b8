"""Tells PyInstaller of the library that wasmtime opens by path."""

from PyInstaller.utils.hooks import collect_dynamic_libs

binaries = collect_dynamic_libs("wasmtime", search_patterns=["*.so", "*.dll", "*.dylib"])
