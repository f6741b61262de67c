// A finished test or a stored record: the outcome, the findings and the two pictures.
import { chainPicture } from "./chain_picture.js";
import { announce, count, el, levelBadge, moment, showPage, toneOf } from "./dom.js";
import { serversPicture } from "./servers_picture.js";

/** @import {DomainRecord, Finding, Info, Verdict} from "./api.js" */
/** @import {Child} from "./dom.js" */

const MESSAGES_SHOWN = 3; // after the first of a tag; the rest are folded away

/**
 * @param {Info} info
 * @param {string} testcase
 */
export function titleOf(info, testcase) {
    return info.testcases.find((one) => one.testcase === testcase)?.title ?? testcase;
}

/** @param {{domain: string, unicode: string}} name */
export function heading({ domain, unicode }) {
    return el("h1", "", unicode, unicode !== domain && el("small", "", ` ${domain}`));
}

/** @param {DomainRecord} record */
export function downloadLink(record) {
    const file = new Blob([`${JSON.stringify(record)}\n`], { type: "application/json" });
    return el("a", { className: "button", href: URL.createObjectURL(file),
        download: `${record.domain}.json` }, "Download JSON");
}

/**
 * Those of one tag and level together, in the order given.
 * @param {Finding[]} findings
 */
function grouped(findings) {
    /** @type {Map<string, Finding[]>} */
    const groups = new Map();
    for (const finding of findings) {
        const key = `${finding.level} ${finding.testcase} ${finding.tag}`;
        groups.set(key, [...(groups.get(key) ?? []), finding]);
    }
    return [...groups.values()];
}

/**
 * A card for each tag at NOTICE or above.
 * @param {Info} info
 * @param {Finding[]} findings
 */
export function findingCards(info, findings) {
    return grouped(findings.filter((one) => toneOf(one.level) !== "pass")).map((group) => {
        const { level, testcase, tag, message, advice, args } = group[0];
        const lines = group.slice(1).map((one) => el("p", "", one.message));
        const folded = lines.length > MESSAGES_SHOWN + 1 ? lines.splice(MESSAGES_SHOWN) : [];
        const above = tag === "B01_NO_CHILD" ? String(args.domain_super) : "";
        const id = `${testcase}-${tag}`;
        return el("article", { className: `card finding ${toneOf(level)}`, id },
            el("h3", "", levelBadge(level), " ", message),
            ...lines,
            folded.length > 0 &&
                el("details", "", el("summary", "", `${folded.length} more like these`), ...folded),
            advice && el("p", "advice", el("b", "", "What to do: "), advice),
            /.\../.test(above) && el("p", "",
                el("a", { href: `/?${new URLSearchParams({ domain: above })}` },
                    `Test ${above} instead`)),
            el("p", "source soft", `From the test “${titleOf(info, testcase)}”`,
                el("code", "", `${testcase} ${tag}`)));
    });
}

/** @param {Finding[]} findings */
function tally(findings) {
    const groups = grouped(findings);
    const parts = [["fail", "error"], ["warning", "warning"], ["note", "notice"]].flatMap(
        ([tone, noun]) => {
            const number = groups.filter((group) => toneOf(group[0].level) === tone).length;
            return number ? [count(number, noun)] : [];
        });
    return parts.join(", ") || "No findings to act on";
}

/**
 * @param {Verdict} verdict
 * @param {string} tested
 */
function summary({ record, findings, request }, tested) {
    const given = record.parent_source === "given" || request?.ds?.length;
    const subject = given ? "The given set-up" : "This domain";
    const headline = {
        pass: record.tests ? "The chosen tests found no fault" : `${subject} is in good health`,
        warning: `${subject} needs some attention`,
        fail: `${subject} has faults that need repair`,
    }[record.outcome] ?? "The test could not be finished";
    const facts = [
        record.time && `${tested} ${moment(record.time)}`,
        record.score != null && `score ${record.score} of 100`,
        record.parent_source === "given" && "with given name servers, not the parent’s",
        request?.ds?.length && "with given DS records",
        record.tests && `only ${count(record.tests.length, "test case")}`,
    ];
    announce(`${headline}. ${tally(findings)}.`);
    return el("div", "outcome",
        el("span", "grade", el("span", "unseen", "Grade "), record.grade ?? "?"),
        el("div", "",
            el("h2", "", headline),
            el("p", "", record.reason ? `The reason: ${record.reason}.` : tally(findings)),
            el("small", "", facts.filter(Boolean).join(" · "))));
}

/**
 * @param {Info} info
 * @param {string} title
 * @param {[string, string][]} rows the test case and a text
 */
function foldedList(info, title, rows) {
    return rows.length > 0 && el("details", "card",
        el("summary", "", `${title} (${rows.length})`),
        el("dl", "rows", ...rows.flatMap(([testcase, text]) => [
            el("dt", "", titleOf(info, testcase), " ", el("code", "soft", testcase)),
            el("dd", "", text)])));
}

/**
 * @param {Info} info
 * @param {Verdict} verdict
 * @param {string} tested the word before the time
 * @param {Child[]} actions
 * @param {HTMLElement} errors
 */
export function showVerdict(info, verdict, tested, actions, errors) {
    const { record, findings } = verdict;
    const cards = findingCards(info, findings);
    const good = findings.filter((one) => toneOf(one.level) === "pass");
    const lists = [
        foldedList(info, "Good news and other facts",
            good.map((one) => [one.testcase, one.message])),
        foldedList(info, "Test cases that did not run",
            (record.skipped ?? []).map((one) => [one.testcase, one.reason])),
    ];
    showPage(verdict.unicode, heading(verdict),
        el("section", { id: "verdict", className: `card ${record.outcome}` },
            summary(verdict, tested), el("p", "actions", ...actions), errors),
        cards.length > 0 && el("section", { id: "findings" },
            el("h2", "", "Findings, worst first"), ...cards),
        serversPicture(verdict),
        chainPicture(verdict),
        lists.some(Boolean) && el("section", "", el("h2", "", "Details"), ...lists));
    document.getElementById(location.hash.slice(1))?.scrollIntoView();
}
