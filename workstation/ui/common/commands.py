"""The one list of commands, which feeds the menus, the toolbar, the keys, the palette and help."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial
from html import escape
from itertools import groupby
from typing import NamedTuple

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QAction, QKeyEvent, QKeySequence
from PySide6.QtWidgets import QMainWindow, QToolBar, QToolButton

from workstation.i18n import Translated, tr
from workstation.text.keyboard import as_latin_keys
from workstation.widgets import theme
from workstation.widgets.builders import literal

Handlers = Mapping[str, Callable[[], object]]


class Command(NamedTuple):
    menu: str
    """Its menu, then a dot and the group that it stands in between separators."""
    name: str
    keys: str = ""
    icon: str = ""


# Shift+Space and Ctrl+Shift+2 type the half-space, so no command may take them.
COMMANDS = (
    Command("library.file", "new_library", icon="folder-plus-outline"),
    Command("library.file", "open_library", "Ctrl+O", "folder-open-outline"),
    Command("library.file", "sample_library", icon="bookshelf"),
    Command("library.file", "second_window", icon="dock-window"),
    Command("library.exchange", "import", "Ctrl+I", "tray-arrow-down"),
    Command("library.exchange", "export", "Ctrl+E", "tray-arrow-up"),
    Command("library.other", "show_trash", icon="delete-restore"),
    Command("library.end", "quit", "Ctrl+Q"),
    Command("record.make", "new", "Ctrl+N", "plus-box-outline"),
    Command("record.make", "paste_record", "Ctrl+V; Shift+Ins", "content-paste"),
    Command("record.make", "copy_record", "Ctrl+Shift+I", "cloud-download-outline"),
    Command("record.make", "duplicate", "Ctrl+D", "content-duplicate"),
    Command("record.make", "save", "Ctrl+S", "content-save-outline"),
    Command("record.move", "previous", "Alt+PgUp", "chevron-up"),
    Command("record.move", "next", "Alt+PgDown", "chevron-down"),
    Command("record.past", "history", "Ctrl+Shift+H", "history"),
    Command("record.past", "trash", "Ctrl+Shift+Del", "trash-can-outline"),
    Command("edit.undo", "undo", "Ctrl+Z", "undo"),
    Command("edit.undo", "redo", "Ctrl+Y; Ctrl+Shift+Z", "redo"),
    Command("edit.finished", "undo_action", "Ctrl+Alt+Z", "undo-variant"),
    Command("edit.finished", "redo_action", "Ctrl+Alt+Y", "redo-variant"),
    Command("edit.go", "go_worksheet", "F2"),
    Command("edit.go", "add_subject", "F3"),
    Command("edit.go", "add_copy", "F4"),
    Command("edit.go", "add_field", "F7"),
    Command("edit.row", "repeat", "Ctrl+Return; Ctrl+Enter"),
    Command("edit.row", "remove", "Alt+Del"),
    Command("edit.subject", "move_up", "Alt+Up"),
    Command("edit.subject", "move_down", "Alt+Down"),
    Command("edit.subject", "retype", "Ctrl+T"),
    Command("edit.heading", "add_place", "Ctrl+G", "map-marker-plus-outline"),
    Command("edit.heading", "fix_heading", "Ctrl+J"),
    Command("edit.sheet", "toggle_level", "Ctrl+L"),
    Command("edit.sheet", "toggle_tagged", "Ctrl+M"),
    Command("search.find", "find", "Ctrl+F", "magnify"),
    Command("search.find", "search_form", "Ctrl+Shift+F", "format-list-group"),
    Command("search.find", "narrow", "Ctrl+Shift+L", "filter-outline"),
    Command("search.find", "browse", "Ctrl+B", "archive-outline"),
    Command("search.find", "searches", "Ctrl+H", "clock-outline"),
    Command("search.results", "bulk_edit", "Ctrl+R", "find-replace"),
    Command("search.results", "duplicates", icon="set-merge"),
    Command("thesauri.pane", "thesaurus", "Ctrl+Shift+T", "file-tree-outline"),
    Command("thesauri.pane", "new_concept"),
    Command("thesauri.pane", "displays", icon="book-open-outline"),
    Command("thesauri.review", "review_candidates"),
    Command("thesauri.review", "review_usage"),
    Command("thesauri.review", "check_thesaurus"),
    Command("thesauri.review", "supplement"),
    Command("thesauri.review", "place_rules"),
    Command("thesauri.content", "load_starter"),
    Command("thesauri.content", "adopt_headings"),
    Command("thesauri.content", "import_thesaurus"),
    Command("thesauri.content", "export_thesaurus"),
    Command("thesauri.whole", "new_thesaurus"),
    Command("thesauri.whole", "edit_thesaurus"),
    Command("thesauri.whole", "delete_thesaurus"),
    Command("circulation.pages", "desk", "Ctrl+2", "barcode-scan"),
    Command("circulation.pages", "members", "Ctrl+3", "account-group-outline"),
    Command("circulation.pages", "desk_reports", "Ctrl+4", "chart-bar"),
    Command("circulation.pages", "stocktaking", "Ctrl+5", "clipboard-check-outline"),
    Command("circulation.pages", "policy", "Ctrl+6", "scale-balance"),
    Command("circulation.modes", "lend_mode", "F5"),
    Command("circulation.modes", "return_mode", "F6"),
    Command("circulation.modes", "renew_mode", "F8"),
    Command("circulation.modes", "reserve_mode", "F9"),
    Command("circulation.desk", "slip", "F11"),
    Command("circulation.desk", "accept_offer", "F12"),
    Command("circulation.members", "new_member", "Ctrl+Shift+N", "account-plus-outline"),
    Command("circulation.members", "import_members"),
    Command("printing.cards", "print", "Ctrl+P", "printer-outline"),
    Command("printing.cards", "print_at_once", "Ctrl+Shift+S", "printer-check"),
    Command("printing.cards", "labels", "Ctrl+Shift+E", "label-outline"),
    Command("printing.cards", "member_cards", icon="card-account-details-outline"),
    Command("printing.lists", "print_results", "Ctrl+Shift+P"),
    Command("printing.lists", "bibliography", icon="book-open-page-variant-outline"),
    Command("printing.lists", "formats", icon="format-list-text"),
    Command("administration.setup", "settings", "Ctrl+,", "cog-outline"),
    Command("administration.setup", "worksheets", icon="form-select"),
    Command("administration.setup", "terminals", icon="lan"),
    Command("administration.safety", "backups", "Ctrl+Shift+B", "backup-restore"),
    Command("administration.safety", "check", icon="shield-check-outline"),
    Command("administration.staff", "staff", icon="account-key-outline"),
    Command("administration.staff", "log", icon="text-box-search-outline"),
    Command("administration.own", "own_password"),
    Command("administration.own", "lock", "Ctrl+Shift+K", "lock-outline"),
    Command("view.tabs", "catalogue", "Ctrl+1", "card-text-outline"),
    Command("view.look", "language", icon="translate"),
    Command("view.look", "dark", icon="theme-light-dark"),
    Command("help.help", "guide", "Shift+F1", "book-open-variant"),
    Command("help.help", "help", "F1", "help-circle-outline"),
    Command("help.help", "palette", "Ctrl+K", "console-line"),
)
THESAURUS_COMMANDS = ("add_place", *(c.name for c in COMMANDS if c.menu.startswith("thesauri.")))
PAGES = tuple(command.name for command in COMMANDS if command.menu == "circulation.pages")
_TOOLBARS = {
    "catalogue": "new save print labels paste_record duplicate | previous next | undo redo | "
    "history trash | import export",
    "circulation": f"{' '.join(PAGES)} | undo_action",
}
_LABELLED = ("new", "save", "print", "import", "export")


class Actions:
    def __init__(self, window: QMainWindow, handlers: Handlers) -> None:
        self._window = window
        self._actions = {c.name: self._action(c, handlers[c.name]) for c in COMMANDS}
        window.addActions(list(self))
        self._fill_menus()

    def __getitem__(self, name: str) -> QAction:
        return self._actions[name]

    def __iter__(self) -> Iterator[QAction]:
        return iter(self._actions.values())

    def _action(self, command: Command, handler: Callable[[], object]) -> QAction:
        action = QAction(tr(f"action.{command.name}"), self._window)
        action.setShortcuts(QKeySequence.listFromString(command.keys) if command.keys else [])
        action.setCheckable(command.name in PAGES)
        action.setAutoRepeat(command.menu in ("record.move", "edit.subject"))
        _set_tooltip(action)
        action.triggered.connect(partial(_call, handler))
        return action

    def name_target(self, name: str, target: str) -> None:
        """Makes a command's text say what it would act on. Without a target it is plain again."""
        text = (
            tr(f"action.{name}_named", step=Translated(target)) if target else tr(f"action.{name}")
        )
        action = self[name]
        if action.text() != literal(text):
            action.setText(literal(text))
            _set_tooltip(action)

    def _fill_menus(self) -> None:
        for name, commands in groupby(COMMANDS, key=lambda each: each.menu.partition(".")[0]):
            menu = self._window.menuBar().addMenu(tr(f"menu.{name}"))
            for _, group in groupby(commands, key=lambda each: each.menu):
                menu.addSeparator()
                for command in group:
                    menu.addAction(self[command.name])
            menu.aboutToShow.connect(partial(self._draw_icons, menu.actions()))

    def _draw_icons(self, actions: Sequence[QAction]) -> None:
        """Only when they are about to be seen, since most menus are never opened."""
        for command in COMMANDS:
            if command.icon and (action := self[command.name]) in actions:
                action.setIcon(theme.icon(command.icon, "text"))

    def toolbar(self, tab: str) -> QToolBar:
        bar = QToolBar(tr(f"tab.{tab}"))
        bar.setMovable(False)
        bar.setIconSize(QSize(19, 19))
        self._draw_icons([self[name] for name in _TOOLBARS[tab].split() if name != "|"])
        for name in _TOOLBARS[tab].split():
            if name == "|":
                bar.addSeparator()
                continue
            bar.addAction(self[name])
            button = bar.widgetForAction(self[name])
            if name in _LABELLED:
                self[name].setIconText(tr(f"toolbar.{name}"))
            elif tab == "circulation":
                self[name].setIconText(" " + tr(f"action.{name}"))
            if (name in _LABELLED or tab == "circulation") and isinstance(button, QToolButton):
                button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        return bar

    def for_keys(self, event: QKeyEvent) -> QAction | None:
        pressed = QKeySequence(event.keyCombination())
        return next((action for action in self if pressed in action.shortcuts()), None)


def _call(handler: Callable[[], object], _checked: bool = False) -> None:
    handler()


def _set_tooltip(action: QAction) -> None:
    text = f"{text_of(action)}  \u2066{keys_of(action)}\u2069"
    action.setToolTip(f"<p style='white-space: pre'>{escape(text)}</p>")


def text_of(action: QAction) -> str:
    """Returns a command's text as a menu shows it."""
    return action.text().replace("&&", "&")


def keys_of(action: QAction) -> str:
    return action.shortcut().toString(QKeySequence.SequenceFormat.PortableText)


def keys_named(name: str) -> str:
    return next(command.keys for command in COMMANDS if command.name == name)


def as_latin_press(event: QKeyEvent) -> QKeyEvent | None:
    """Ctrl+س as Ctrl+S. Qt does this itself only where a Latin layout is installed as well."""
    held = event.modifiers() & (
        Qt.KeyboardModifier.ControlModifier | Qt.KeyboardModifier.AltModifier
    )
    if not held or not 0x600 <= event.key() <= 0x6FF:
        return None
    key = ord(as_latin_keys(chr(event.key())).upper())
    return QKeyEvent(event.type(), key, event.modifiers()) if key != event.key() else None
