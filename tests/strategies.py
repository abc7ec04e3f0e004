from hypothesis import strategies as st

from workstation.marc.record import Field, MarcFormat, Record, default_leader

AWKWARD = "ابکیآ۱‌ aZé1$@#{}<>&\"'\\-\n"


@st.composite
def records(draw, alphabet=AWKWARD):
    format = draw(st.sampled_from(MarcFormat))
    texts = st.text(alphabet, max_size=12).map(lambda text: f"{text}x")
    subfields = st.lists(st.tuples(st.sampled_from("abxz29"), texts), min_size=1, max_size=4)
    indicators = st.text(" 012", min_size=2, max_size=2)
    tags = st.sampled_from(["010", "300", "500", "606", "607", "650", "700", "999"])
    fields = draw(
        st.lists(st.builds(Field, tags, indicators, subfields.map(tuple), st.just("")), max_size=6)
    )
    title = Field("200" if format is MarcFormat.UNIMARC else "245", "1 ", (("a", draw(texts)),))
    return Record(format, default_leader(format), (Field("001", data=draw(texts)), title, *fields))
