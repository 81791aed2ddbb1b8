from engine.site_effects.sites import read_sites


def test_a_hemisphere_before_the_name_gives_the_sign(tmp_path):
    (tmp_path / "a.csv").write_text("Network,Station Name,N Lat,W Long\nXX,Made,34.5,118.25\n")
    assert [site.position for site in read_sites(tmp_path / "a.csv").sites] == [(34.5, -118.25)]
