"""Writes the library of format 1, with every table in use. All of its data is made up.

This script is run by the code of commit 09b7e8d, never by today's, so it keeps that commit's
names for modules and methods. `tests.promises.record` says how it is run.
"""

import sys
from contextlib import suppress
from dataclasses import replace
from datetime import date, datetime
from pathlib import Path
from tempfile import TemporaryDirectory

from workstation.access import Role
from workstation.store.finder import Limits
from workstation.store.items import State
from workstation.store.stock import Shelves

from workstation import BargedanError, Library
from workstation.circulation.policy import Rule
from workstation.exchange.thesauri.files import read_thesaurus
from workstation.marc.notation import read_record
from workstation.search.request import Operator, Order, Request, Row, Scope
from workstation.store.ledger import Money
from workstation.store.members import Member
from workstation.thesaurus.statements import Statement
from workstation.worksheets.formats import DisplayFormat, Element
from workstation.worksheets.local import Local, LocalField, LocalPart, LocalSheet, Phrases

BOOKS = """\
001 made-up-1
1010#$aper
2001#$aقنات‌های کویر$eساخت و نگهداری$fمهری کاریزی
210##$aیزد$cنشر کاریز$d۱۳۹۸
215##$a۲۴۰ ص.
345##$aاهدایی خانواده نیک‌نام
606##$aقنات‌ها$yایران$2nli
606##$aآبیاری$2nli
676##$a۶۲۷/۵۲
700#1$aکاریزی$bمهری
995##$f101$j۴۱۷$bمرکزی$eمخزن$p۹۵۰۰۰
995##$j۴۱۸$bمرکزی$eمخزن

001 made-up-2
1010#$aper
2001#$aآبیاری باغ‌های پسته$fبهرام آبیار
210##$aکرمان$cنشر باغ$d۱۴۰۱
215##$a۱۲۰ ص.
606##$aآبیاری$2nli
606##$aپسته$xآبیاری$2nli
700#1$aآبیار$bبهرام
995##$f201$j٥٢٠$bمرکزی$eمخزن

001 made-up-3
1010#$aper
2001#$aواژه‌نامه كشاورزي
215##$a۸۰۰ ص.
606##$aکشاورزی$xآبیاری$2nli
995##$f301$l۱$rreference
995##$f302$l۲$rweek
995##$fB303$l۳

001 made-up-4
2001#$aبادگیرهای شهر
606##$aبادگیرها$2nli
995##$f401

001 made-up-5
2001#$aبادگیرهای شهر
215##$a۹۰ ص.
995##$f501

001 made-up-6
2001#$aجزوه فرسوده
995##$f601

001 made-up-7
0410#$aeng
1001#$aWells, Ada
24510$aC++ for water engineers$cAda Wells
260##$aLeeds$bSluice Press$c2019
300##$a310 p.
541##$aGift of a made-up donor
650#0$aIrrigation$xData processing
952##$p701$i419
"""

# With these a search has more than one page of hits.
YEARBOOKS = "".join(
    f"\n001 yearbook-{year}\n2001#$aسالنامه باران {year}\n215##$a{year - 1300} ص.\n606##$aباران\n"
    for year in range(1380, 1402)
)

THESAURUS = """\
کشاورزی
    ا.خ: آبیاری
    EN: Agriculture
آبیاری
    بکار برید بجای: آبرسانی کشتزار
    ا.ه: قنات‌ها
    ی.د: رساندن آب به کشتزار و باغ.
باران
"""


class Clock:
    """A clock that stands still until it is set."""

    now = datetime(2025, 9, 1, 9, 0)

    def __call__(self):
        return self.now


def add_staff(library):
    recovery_code = library.staff.put("مدیر", Role.ADMINISTRATOR, "made-up admin 1")
    library.staff.put("Nasrin", Role.CATALOGUER, "گذرواژه ساختگی ۲")
    library.staff.put("امانت", Role.DESK, "made-up desk 3")
    library.staff.put("guest", Role.READER, "made-up reader 4")
    with suppress(BargedanError):
        library.staff.sign_in("nobody", "a wrong guess")
    return recovery_code


def configure(library):
    settings = replace(library.catalogue.settings, library_name="کتابخانه کاریز", red_headings=True)
    library.catalogue.configure(settings)
    binding = LocalField("970", "صحافی", (LocalPart("a", "نوع", phrases="جلدها"),))
    sheet = LocalSheet("کوتاه", "book", ("title", "local_970"))
    library.worksheets.configure(Local((binding,), (sheet,), (Phrases("جلدها", ("گالینگور",)),)))
    elements = (Element("title_proper", "bold"), Element("970$a", "same", " (", "", ")"))
    library.worksheets.put_formats([DisplayFormat("فهرست صحافی", elements)])

    circulation = library.circulation
    circulation.put_category("", "دانشجو", 24)
    policy = circulation.acts.policy.with_rule(None, Rule("دانشجو", days=10, fine=500, cap=20000))
    # Public holidays come from a package, whose estimates change.
    opening = replace(policy.opening, keeps_holidays=False, exceptions={"2025-09-15": False})
    circulation.configure(replace(policy, opening=opening))


def catalogue_books(library, folder):
    books = folder / "books.txt"
    books.write_text(BOOKS + YEARBOOKS, encoding="utf-8")
    assert not library.importer.run([books]).rejected
    catalogue = library.catalogue
    first = catalogue.get(1)
    binding = read_record("2001#$ax\n970##$aگالینگور").fields[-1]
    catalogue.save(first.record._replace(fields=(*first.record.fields, binding)), first)
    catalogue.save(read_record("2001#$aیادداشت‌های یک مقنی\n606##$aقنات‌ها\n995##$f801$j۸۰۱"))
    catalogue.mark_printed([2, 3])
    catalogue.trash([6])
    library.duplicates.merge(library.duplicates.compare(4, 5))
    library.duplicates.tell_apart(8, 9)


def build_thesaurus(library, folder):
    terms = folder / "آب و خاک.txt"
    terms.write_text(THESAURUS, encoding="utf-8")
    thesauri = library.thesauri
    thesauri.close_edition(thesauri.load(read_thesaurus(terms, "fa").graph).thesaurus)
    rain = thesauri.concepts.matching("باران")[0].concept
    thesauri.editor.state(rain.id, Statement("UF", "بارش"))


def save_searches(library):
    rows = (Row("آبیاری", Scope.SUBJECT), Row("پسته", Scope.TITLE, Operator.NOT))
    request = Request(rows, subdivisions=True, limits=Limits(language="per"), order=Order.TITLE)
    library.searcher.save("آبیاری بی پسته", request)
    library.searcher.note_use(request)
    library.searcher.note_use(Request((Row("یخچال"),)))


def work_at_the_desk(library, clock):
    circulation = library.circulation
    members, desk, copies = circulation.members, circulation.desk, circulation.copies
    expires = date(2040, 3, 19)
    student = members.save(
        Member("1", "مریم چشمه", expires, "دانشجو", "عمران", "0000000140", "09000000001", "یادداشت")
    ).id
    teacher = members.save(Member("۲", "علی رودی", expires, own_limit=9, own_days=30)).id
    visitor = members.save(Member("M3", "Sam Brook", expires)).id
    members.suspend(members.save(Member("4", "زهرا جویبار", expires)).id)

    desk.lend(visitor, copies.scanned("701").id)
    desk.take_back(copies.scanned("701").id)
    clock.now = datetime(2025, 9, 3, 10, 0)
    members.anonymise(date(2025, 9, 2))
    desk.lend(student, copies.scanned("201").id)
    desk.lend(teacher, copies.scanned("101").id)
    desk.lend(teacher, copies.scanned("701").id)
    circulation.reservations.place(visitor, 7)

    clock.now = datetime(2025, 9, 27, 11, 0)
    circulation.reservations.place(teacher, 2)
    desk.take_back(copies.scanned("201").id)
    circulation.accounts.enter(student, Money.PAYMENT, 1500, "نقد")
    circulation.accounts.enter(student, Money.WAIVER, 500)
    desk.renew(copies.scanned("101").id)
    # This copy has no barcode, only an accession number in Persian digits.
    desk.lend(student, copies.of_record(1)[1].id)
    copies.mark([copies.scanned("302").id], State.LOST)
    copies.mark([copies.scanned("B303").id], State.IN_REPAIR)

    stock = circulation.stock
    finished = stock.start(Shelves())
    stock.see(finished, ["401", "301"])
    stock.finish(finished)
    stock.see(stock.start(Shelves("مرکزی", "مخزن")), ["101", "401", "999"])


def write(path):
    """Writes the library, and returns its recovery code."""
    clock = Clock()
    with TemporaryDirectory() as folder, Library.open(path, clock=clock) as library:
        recovery_code = add_staff(library)
        configure(library)
        catalogue_books(library, Path(folder))
        build_thesaurus(library, Path(folder))
        save_searches(library)
        work_at_the_desk(library, clock)
    return recovery_code


if __name__ == "__main__":
    print(write(Path(sys.argv[1])))
