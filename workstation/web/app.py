"""The routes, and what every answer has in common."""

from pathlib import Path
from typing import Any

import fontpkg_noto_sans_arabic
from flask import Flask, Response, g, render_template, request, send_file, url_for
from werkzeug.exceptions import HTTPException

from workstation import i18n
from workstation.base.error_log import log_failure
from workstation.base.resources import RESOURCES
from workstation.errors import BargedanError
from workstation.library import Library
from workstation.text.direction import embedded
from workstation.web import sru
from workstation.web.pages import Pages

SECONDS = 5
_FONT = Path(fontpkg_noto_sans_arabic.ROOT) / "files" / "NotoSansArabic[wdth,wght].ttf"
_A_DAY = 24 * 3600
_HEADERS = {
    "Content-Security-Policy": "default-src 'none'; style-src 'self'; font-src 'self'; "
    "img-src 'self'; form-action 'self'; base-uri 'none'",
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "no-referrer",
}


def create_app(library: Library, language: str) -> Flask:
    library.permissions.is_public = True
    folder = RESOURCES / "web"
    app = Flask(__name__, template_folder=str(folder), static_folder=None)
    app.jinja_env.trim_blocks = app.jinja_env.lstrip_blocks = True
    pages = Pages(library)

    def link(endpoint: str, **values: Any) -> str:
        """A reader's choice of language goes from page to page in the address."""
        values.setdefault("lang", g.language)
        values["lang"] = values["lang"] if values["lang"] != language else None
        return url_for(endpoint, **{name: value for name, value in values.items() if value})

    app.jinja_env.globals.update(
        tr=i18n.tr, number=i18n.format_number, link=link, isolated=embedded
    )

    def shown(template: str, fill: Any, **arguments: Any) -> tuple[str, int]:
        asked = request.args.get("lang", "")
        g.language = asked if asked in i18n.LANGUAGES else language
        with i18n.speaking(g.language):
            frame, status = pages.frame(request.args), 200
            try:
                with library.time_limit(SECONDS):
                    content = fill(request.args, **arguments)
            except BargedanError as error:
                template, content = "failed.html", {"problem": pages.public(error.finding)}
                status = pages.status_of(error.finding)
            return render_template(template, **frame, **content), status

    for rule, name, fill in (
        ("/", "search", pages.search),
        ("/record/<int:id>", "record", pages.record),
        ("/headings", "headings", pages.headings),
        ("/help", "help", pages.help),
    ):
        app.add_url_rule(rule, name, lambda n=name, f=fill, **given: shown(f"{n}.html", f, **given))
    for name, path in (
        ("style.css", folder / "style.css"),
        ("icon.svg", RESOURCES / "icon.svg"),
        ("arabic.ttf", _FONT),
    ):
        app.add_url_rule(
            f"/{name}", name.partition(".")[0], lambda p=path: send_file(p, max_age=_A_DAY)
        )

    @app.route("/sru", methods=["GET", "POST"])
    def search_retrieve() -> Response:
        with library.time_limit(SECONDS):
            return Response(sru.answer(library, request), content_type="text/xml; charset=utf-8")

    @app.errorhandler(Exception)
    def failed(error: Exception) -> tuple[str, int]:
        status = (error.code or 500) if isinstance(error, HTTPException) else 500
        if status == 500:
            log_failure(error)
        g.language = language
        with i18n.speaking(language):
            problem = i18n.tr("web.failed" if status == 500 else "web.not_found")
            return render_template("failed.html", **pages.bare_frame(), problem=problem), status

    @app.after_request
    def guarded(response: Response) -> Response:
        response.headers.update(_HEADERS)
        response.headers.setdefault("Cache-Control", "no-store")
        return response

    return app
