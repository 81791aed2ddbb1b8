"""Tells PyInstaller of the land mask, which the coastline opens by path."""

from PyInstaller.utils.hooks import collect_data_files

datas = collect_data_files("global_land_mask")
