from omori.report.page import write_page
from omori.report.section import Section


def test_settings_are_shown_as_code_and_all_else_as_text(tmp_path):
    with Section("Part", tmp_path / "part") as section:
        section.warning("Raise `min_magnitude` in <b>my & file</b>, or `<i>`.")
    write_page(tmp_path / "report.html", "Study", [tmp_path / "part"], {}, {})
    wanted = "Raise <code>min_magnitude</code> in &lt;b&gt;my &amp; file&lt;/b&gt;, or `&lt;i&gt;`."
    assert wanted in (tmp_path / "report.html").read_text()
