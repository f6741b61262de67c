"""The mails of `zonesweep notify` as text: odd names, templates and languages."""

import gettext
import os
import re
import shlex
import subprocess

import pytest

import records
from notices import ENGLISH, Registry, body, domain, problem, table

pytestmark = pytest.mark.sanitize
PO = records.ROOT / "po"
NO_LOCALE = {name: value for name, value in os.environ.items()
             if not name.startswith(("LANG", "LC_"))}


@pytest.fixture
def registry(zonesweep, tmp_path):
    return Registry(zonesweep, tmp_path)


@pytest.fixture
def night(registry):
    return registry.night(4, domain("a.example", problem()),
                          domain("b.example", problem(), registrar="Beta"))


def test_names_stay_text(registry):
    names = [*records.HOSTILE, "x\r\nBcc: thief@a.test", "=?utf-8?B?QQ==?=", "{causes}", "é" * 300]
    registrars = [*(name for name in names if name == name.strip() and name.isprintable()
                    and name != "\\N"), "../../up", "--=_zonesweep"]
    registry.contacts.write_text("registrar,email\n" + "".join(
        '"{}",noc@a.test\n'.format(name.replace('"', '""')) for name in registrars))
    template = registry.folder / "template"
    template.write_text("Subject: {registrar}\n\n{registrar}\n\n{causes}\n")
    odd = [{**domain(name, problem(name, servers=[name])), "operator": name} for name in names]
    night = registry.night(4, *({**each, "registrar": registrars[0]} for each in odd), *(
        domain(f"d{i}.example", problem(), registrar=name) for i, name in enumerate(registrars)))
    mails = registry.notify(night, "--template", template)
    assert sorted(mail["Subject"] for mail in mails) == sorted(registrars)
    for path in registry.seen:
        assert re.fullmatch(r"[a-z0-9-]+\.eml", path.name)
        assert re.fullmatch(rb"([ -~]{0,78}\n)+", path.read_bytes())
    for mail in mails:
        assert mail["To"] == "noc@a.test" and "Bcc" not in mail
        assert body(mail).startswith(mail["Subject"] + "\n\n1. ")
    [mail] = [mail for mail in mails if mail["Subject"] == registrars[0]]
    assert not records.has_control_characters(body(mail))
    commands = [shlex.split(line) for line in re.findall("^- Check again: (.*)", body(mail), re.M)]
    assert len(commands) == len(table(mail)) == len(names) + 1
    assert all(words[2:-1] == (["--"] if words[-1][0] == "-" else []) for words in commands)
    assert "'); DROP TABLE zonesweep_domains; --" in [words[-1] for words in commands]
    for cell in (cell for row in table(mail) for cell in row.values()):
        assert not cell.lstrip().startswith(tuple("=+-@"))
        assert not records.has_control_characters(cell)


@pytest.mark.parametrize("name", ["Büro für Domains, " * 4 + "e.V.", 'The "A\\B" Registry'])
def test_the_senders_name_is_encoded(registry, night, name):
    mail = registry.notify(night, "--from", f"{name} <dns@registry.test>")[0]
    [sender] = mail["From"].addresses
    assert sender.addr_spec == "dns@registry.test"
    # Python's reader keeps the blank between two encoded words of a name.
    assert sender.display_name.replace(" ", "") == name.replace(" ", "")


def test_a_sender_cannot_add_a_header(registry, night):
    assert registry.notify(night, "--from", "a@b.test\nBcc: c@d.test", status=3) == []
    assert "--from takes one address" in registry.done.stderr


def test_an_edited_template_keeps_the_other_paragraphs_translated(registry, zonesweep, night):
    template = registry.folder / "notice.txt"
    text = records.run(zonesweep, "notify", "--print-template", env=ENGLISH).stdout
    assert text == (records.ROOT / "data/notice.txt").read_text()
    template.write_bytes(("\ufeff" + text + "\nTel. 555 0100\n").replace("\n", "\r\n").encode())
    (registry.folder / "notice.txt.de").write_text("Subject: Hallo {registrar}\n\n{causes}\n")
    registry.contacts.write_text("registrar,email,language,name\nAlpha,a@a.test,fr,\n"
                                 "Beta,b@b.test,de-CH,Beta AG\n")
    french, german = registry.notify(night, "--template", template)
    assert "Cordialement" in body(french) and body(french).endswith("Tel. 555 0100\n")
    assert (german["Subject"], german["Content-Language"]) == ("Hallo Beta AG", "de")
    assert body(german).startswith("1. Ein Nameserver")


@pytest.mark.parametrize("text, complaint", [
    (b"Subject: Hi\n\n{cuases}\n", "{cuases}, which is no placeholder"),
    (b"Hello\n", "needs a line 'Subject"),
    (b"Subject: {count}\n", "only gives thanks"),
    (b"Subject: Hi\n\nGr\xfc\xdfe\n", ":3: this is not plain text in UTF-8")])
def test_a_broken_template_stops_the_run(registry, night, text, complaint):
    (registry.folder / "template").write_bytes(text)
    assert registry.notify(night, "--template", registry.folder / "template", status=3) == []
    assert complaint in registry.done.stderr


@pytest.mark.parametrize("environment, options, language", [
    ({}, [], "en"), ({"LANG": "fr_FR.UTF-8"}, [], "fr"), ({"LANGUAGE": "sv:de"}, [], "de"),
    ({"LANG": "sv_SE"}, [], "en"), ({"LANG": "de_DE"}, ["--language", "FR"], "fr")])
def test_languages_need_no_locale(registry, night, environment, options, language):
    mail = registry.notify(night, *options, env={**NO_LOCALE, **environment})[0]
    assert mail["Content-Language"] == language
    assert ("Repair:" in body(mail)) == (language == "en")
    assert body(mail).splitlines()[-1] == {
        "en": "Example Registry", "fr": "Ce message a été traduit automatiquement.",
        "de": "Diese Nachricht wurde maschinell übersetzt."}[language]


def test_explain_speaks_the_language_of_the_environment(zonesweep):
    done = records.run(zonesweep, "explain", "server_silent", env={**NO_LOCALE, "LANG": "de_DE"})
    assert "Ein Nameserver antwortet nicht" in done.stdout


def test_a_registry_can_add_a_language(registry, night):
    registry.notify(night, "--language", "sv", status=3)
    assert "no translation for the language 'sv'" in registry.done.stderr
    (registry.folder / "sv.po").write_text('msgid "Dear {registrar} team,"\n'
                                           'msgstr "Hej {registrar},"\n')
    registry.contacts.write_text("registrar,email,language\nAlpha,a@a.test,sv\nBeta,b@b.test,fi\n")
    mails = registry.notify(night, "--translations", registry.folder)
    assert [body(mail).splitlines()[0] for mail in mails] == ["Hej Alpha,", "Dear Beta team,"]
    assert "no translation for the language 'fi'" in registry.done.stderr


def test_the_pot_file_has_every_text():
    fresh = subprocess.run([records.ROOT / "scripts/update-translations", "--print"], check=True,
                           capture_output=True, encoding="utf-8").stdout
    assert (PO / "zonesweep.pot").read_text() == fresh, "run: scripts/update-translations"


@pytest.mark.parametrize("language", ["de", "fr"])
def test_no_text_lacks_its_translation(registry, language):
    po, mo = PO / f"{language}.po", registry.folder / "messages.mo"
    subprocess.run(["msgcmp", po, PO / "zonesweep.pot"], check=True)
    subprocess.run(["msgfmt", "--check-format", "-o", mo, po], check=True)
    with open(mo, "rb") as file:
        catalogue = gettext.GNUTranslations(file)
    assert catalogue.info()["x-machine-translated"] == "yes"
    for text in re.findall(r'^msgid "(.+)"', po.read_text(), re.M):
        translated = catalogue.gettext(text.replace("\\n", "\n"))
        assert sorted(re.findall(r"{\w+}", translated)) == sorted(re.findall(r"{\w+}", text))

    # The program reads the file as GNU gettext does.
    kinds = [line.split("\t") for line in (records.ROOT / "data/problems.tsv").read_text()
             .splitlines() if line[0] != "#"]
    night = registry.night(4, domain("a.example", *(problem(kind[0]) for kind in kinds)))
    [mail] = registry.notify(night, "--language", language)
    for text in (kind[column] for kind in kinds for column in (3, 5)):
        assert catalogue.gettext(text) in body(mail) and text not in body(mail)
