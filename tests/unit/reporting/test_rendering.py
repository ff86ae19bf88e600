from p2prisk.reporting.tables import TextTable, to_latex, to_markdown


def table(tmp_path, text):
    (tmp_path / "table.csv").write_text(text, encoding="utf-8")
    return TextTable.read(tmp_path / "table.csv")


def test_numbers_are_rounded_by_column_and_gaps_stay_empty(tmp_path):
    text = "n,gamma,x,data\n15045,0.05,0.123456,published\n,0.1,2.97e-38,published\n"
    assert table(tmp_path, text).shown() == [["15,045", "0.05", "0.1235"], ["", "0.10", "2.97e-38"]]


def test_a_stand_in_is_marked_in_both_renderings(tmp_path):
    for origin in ("simulated", "published"):
        content = table(tmp_path, f"x,data\n1,{origin}\n")
        for render in (to_markdown, to_latex):
            assert ("SIMULATED" in render(content, "Table 1.")) == (origin == "simulated")


def test_text_stays_text(tmp_path):
    content = table(tmp_path, "name\n\\input{x} & 5% | <b>$a_1$\n")
    assert r"\textbackslash{}input\{x\} \& 5\% $|$ $<$b$>$\$a\_1\$ \\" in to_latex(content, "")
    assert r"| \\input{x} \& 5% \| \<b>\$a_1\$ |" in to_markdown(content)


def test_no_p_value_is_shown_as_zero(tmp_path):
    content = table(tmp_path, "gain,holm_p_value\n0.0,0.0\n0.125,0.125\n")
    assert content.shown() == [["0.000", "<0.001"], ["0.125", "0.125"]]
