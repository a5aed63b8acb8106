import io

import pypdf
import pytest

from solver.formats.pdf.fonts import installed_font, opened
from solver.formats.pdf.paper import Paper
from solver.formats.pdf.shaping import shape
from solver.formats.pdf.typesetting import Type, shortened, width_of, wrapped
from tests.servers import missing


@pytest.fixture(autouse=True)
def _fonts():
    if not all(installed_font(sign, "Regular") for sign in "青דبกद"):
        missing("needs fonts: apt install fonts-dejavu-core fonts-lohit-deva fonts-tlwg-loma-otf fonts-wqy-microhei")


def printed(text):
    paper = Paper("")
    body = paper.new_page("", "")
    paper.text(body.left, body.top + 20, text, Type(10, "Bold"))
    return pypdf.PdfReader(io.BytesIO(paper.close())).pages[0].extract_text(), paper.notes


@pytest.mark.parametrize("name", ["青木 – 杉山", "서울역", "Москва Αθήνα", "חיפה", "رمسيس", "กรุงเทพ", "नई दिल्ली"])
def test_a_name_in_any_script_can_be_found_in_the_file(name):
    text, notes = printed(name)
    assert (name in text, notes) == (True, ())


def test_more_signs_than_one_embedded_font_holds():
    signs = "".join(map(chr, range(0x4E00, 0x4E00 + 300)))
    assert signs in printed(signs)[0]


def test_hebrew_runs_from_the_right_and_its_numbers_from_the_left():
    assert "".join(glyph.text for glyph in shape("S1: אב 12 גד", "Regular").glyphs) == "S1: דג 12 בא"


def test_an_arabic_letter_takes_its_form_from_its_place_in_the_word():
    assert len({glyph.id for glyph in shape("ههه ه", "Regular").glyphs if glyph.text == "ه"}) == 4


def test_the_short_i_of_devanagari_stands_before_its_consonant():
    _, last = shape("कि", "Regular").glyphs
    assert last.id == opened(last.font, "Regular").get_nominal_glyph(ord("क"))


def test_a_sign_that_no_font_has_is_named_in_a_note_and_on_the_page():
    text, [note] = printed("A\u0378B\u2066\x00")
    assert "A?B" in text
    assert note.startswith("1 sign is printed as ?")
    assert "U+0378" in note
    assert "U+0378" in text


def test_text_without_spaces_is_wrapped_and_shortened_too():
    type_ = Type(10)
    width = width_of("青木白", type_)
    assert wrapped("青木白川杉山駅", type_, width) == ["青木白", "川杉山", "駅"]
    assert shortened("青木白川杉山駅", type_, width) == "青木…"
    assert wrapped("a bb cc\n\nd", type_, width_of("a bb", type_)) == ["a bb", "cc", "", "d"]
