"""Records in which every private place holds a marked word, and every public one another."""

import re

from tests.builders import record

UNIMARC = record(
    "2001#$aOpenbook one",
    "300##$aOpennote shared",
    "317##$aOpenprovenance",
    "318##$aSECRETaction$pSECRETremark",
    "345##$aSECRETvendor shared",
    "606##$aGifts",
    "830##$aSECRETcataloguer",
    "852##$aMain$mU2$9SECRETcost$xSECRETshelf",
    "8564#$uOpenlink$xSECRETpassword$zOpenlinknote",
    "8564#$uOpenmirror$9[x]SECRETconverted",
    "8862#$2marc21$a541$b0 $aSECRETwrapped",
    "910##$aSECRETname",
    "990##$aSECRETcolumn",
    "995##$aSECRETsource$fU1$jA1$k020$pSECRETprice$uSECRETcopynote",
)
MARC21 = record(
    "LDR00000nam#a2200000#a#4500",
    "24510$aOpenbook two",
    "3610#$aSECRETformer",
    "500##$aOpennote",
    "5260#$aOpenprogramme$xSECRETreview",
    "5410#$6880-01$aSECRETdonor",
    "5411#$aSECRETseller",
    "5420#$aSECRETholder",
    "5421#$aOpenholder",
    "5610#$6880-02$aSECRETowner",
    "561##$6880-03$aSECRETromanised",
    "5611#$aOpenowner",
    "583##$aSECRETmended",
    "5900#$aSECRETlocal",
    "590##$aOpenlocal",
    "650#4$aGifts$xOpensubdivision",
    "85640$uOpenlink$xSECRETlogin",
    "866#0$aOpenvolumes$xSECRETgap",
    "876##$aM1$cSECRETpaid$eSECRETshop",
    "880##$6541-01$aSECRETscript اهدا",
    "880##$6561-02$aSECRETunmarked مالک",
    "8800#$6561-03$aSECRETmarked مالک",
    "880##$6583-00$aSECRETalone مرمت",
    "880##$6950-00$aSECRETnine محلی",
    "8862#$2unimarc$a830$b  $aSECRETfolded",
    "952##$pM1$eSECRETbookseller$gSECRETamount$xSECRETitem",
)
RECORDS = (UNIMARC, MARC21)


def marked(text, mark="SECRET"):
    """The marked words of a text, in lower case."""
    return set(re.findall(f"{mark.lower()}[a-z]*", text.lower()))


SECRETS = marked(UNIMARC.pack() + MARC21.pack())
