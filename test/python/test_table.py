"""Tables of cases as spreadsheets save them."""

import pytest

from varseg._cohort.cases import read_cases
from varseg._options import METHODS

PLAIN = 'case,image,seed,seed-radius,site\nMüller,a.nii,"1,-2,3",2.5,Köln\nb,b.nii,,,\n'
SEMICOLONS = "Case;IMAGE;Seed;Seed Radius;site\nMüller;a.nii;1,-2,3;2,5;Köln\nb;b.nii;;;\n"


def cases_of(tmp_path, text, method="trust-region", shared=None):
    (tmp_path / "cases.csv").write_bytes(text if isinstance(text, bytes) else text.encode())
    return read_cases(tmp_path / "cases.csv", METHODS[method], shared or {})


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "cp1252", "utf-16", "utf-16-le", "utf-16-be"])
@pytest.mark.parametrize(
    "text",
    [
        PLAIN,
        PLAIN.replace("\n", "\r\n"),
        PLAIN.replace("\n", "\r"),
        PLAIN.replace("\n", "\n\n,,,,\n"),
        PLAIN.replace("seed-radius", " --seed_radius ").rstrip(",\n"),
        "Our study, first wave\n\n" + PLAIN,
        SEMICOLONS,
        "sep=;\n" + SEMICOLONS,
        SEMICOLONS.replace("\n", ";;\n"),
        SEMICOLONS.replace(";", "\t"),
    ],
)
def test_every_form_gives_the_same_cases(tmp_path, text, encoding):
    first, second = cases_of(tmp_path, text.encode(encoding))
    assert (first.name, first.notes, first.fault) == ("Müller", {"site": "Köln"}, "")
    assert first.flags == {"image": [str(tmp_path / "a.nii")], "seed": ["1,-2,3"], "seed-radius": ["2.5"]}
    assert (second.name, second.flags, second.fault) == ("b", {"image": [str(tmp_path / "b.nii")]}, "")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", 'no column named "image"'),
        ("scan\na.nii\n", 'no column named "image"'),
        ("image\n", "no cases"),
        ("image,mask,Mask\na,b,c\n", "two columns"),
        ("case,image\nA,a.nii\na,b.nii\n", "Lines 2 and 3"),
        ("image\na.nii\na.nii\n", "Lines 2 and 3"),
        ('image,site\na.nii,"open\nb.nii,x\n', "quote"),
        ("image,format_version\na.nii,2\n", "version 2"),
        (b"PK\x03\x04...", "Save the sheet as CSV"),
        (b"image\n\x81\x8d", "not text"),
        (b"image\na.nii\0", "zero byte"),
    ],
)
def test_a_table_that_makes_no_sense_is_refused(tmp_path, text, cause):
    with pytest.raises(ValueError, match=cause):
        cases_of(tmp_path, text)


def test_one_letter_in_another_encoding_garbles_nothing(tmp_path):
    text = "case,image\nMüller,a\n".encode() + "Zoë,b\n".encode("cp1252")
    assert [case.name for case in cases_of(tmp_path, text)] == ["Müller", "Zoë"]


def test_a_bad_row_is_that_cases_fault_alone(tmp_path):
    faults = [case.fault for case in cases_of(tmp_path, "image,seed\na.nii,1,2,3\n,x\nc.nii,\n")]
    assert "more cells" in faults[0]
    assert "no image" in faults[1]
    assert not faults[2]


def test_a_misspelt_column_is_pointed_out(tmp_path):
    with pytest.warns(UserWarning, match='"classes" meant'):
        cases_of(tmp_path, "image,clases\na.nii,4\n", "mixture")


def test_lists_switches_and_shared_flags(tmp_path):
    text = "image,channel 1,channel 2,paper,classes\na.nii,/t2.nii,/pd.nii | /flair.nii,FALSE,\n"
    (case,) = cases_of(tmp_path, text, "mixture", {"paper": ["on"], "classes": ["4"]})
    assert case.flags["channel"] == ["/t2.nii", "/pd.nii", "/flair.nii"]
    assert (case.flags["paper"], case.flags["classes"]) == (["off"], ["4"])


def test_cases_are_named_by_what_tells_their_images_apart(tmp_path):
    assert [case.name for case in cases_of(tmp_path, "image\nx/s1/T1.nii.gz\nx/s2/T1.NII\n")] == ["s1_T1", "s2_T1"]


def test_no_name_leads_out_of_the_study_or_onto_another(tmp_path):
    names = [case.folder_name for case in cases_of(tmp_path, "case,image\n../a,a\n..\\a,a\nresults.csv,a\n")]
    assert len(set(names)) == 3
    assert not set("".join(names)) & set("./\\")


@pytest.mark.parametrize("delimiter", ",;\t")
@pytest.mark.parametrize("note", ["motion, ghosting;", "a;b,", "tab\t,x;"])
def test_a_quoted_cell_may_end_in_another_delimiter(tmp_path, delimiter, note):
    first, second = cases_of(tmp_path, f'image{delimiter}note\na.nii{delimiter}"{note}"\nb.nii{delimiter}fine\n')
    assert (first.notes, second.notes) == ({"note": note}, {"note": "fine"})


@pytest.mark.parametrize(
    ("entry", "count"), [("a.nii\n", 3_000_000), ("\n", 9_000_000), (",", 9_000_000), (",a", 2000)]
)
def test_an_oversize_table_is_refused(tmp_path, entry, count):
    with pytest.raises(ValueError, match="limit for a table"):
        cases_of(tmp_path, "image" + ("" if "," in entry else "\n") + entry * count + "\nb.nii\n")
