// A finished test or a stored record: whether it works, its problems, findings and pictures.
import { chainPicture } from "./chain_picture.js";
import {
    announce, count, day, el, harmBadge, HARMS, levelBadge, moment, showPage, toneOf,
} from "./dom.js";
import { serversPicture } from "./servers_picture.js";

/** @import {DomainRecord, Finding, Info, Problem, Verdict} from "./api.js" */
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
 * @param {Problem[] | null} problems
 */
export function findingCards(info, findings, problems = null) {
    return grouped(findings.filter((one) => toneOf(one.level) !== "pass")).map((group) => {
        const { level, testcase, tag, message, advice, args } = group[0];
        const lines = group.slice(1).map((one) => el("p", "", one.message));
        const folded = lines.length > MESSAGES_SHOWN + 1 ? lines.splice(MESSAGES_SHOWN) : [];
        const above = tag === "B01_NO_CHILD" ? String(args.domain_super) : "";
        const id = `${testcase}-${tag}`;
        const problem = problems?.find((one) => one.tags?.includes(tag));
        return el("article", { className: `card finding ${toneOf(level)}`, id },
            el("h3", "", levelBadge(level), " ", message),
            ...lines,
            folded.length > 0 &&
                el("details", "", el("summary", "", `${folded.length} more like these`), ...folded),
            advice && el("p", "advice", el("b", "", "What to do: "), advice),
            problem && el("p", "soft", "Part of: ",
                el("a", { href: `#${problem.kind}` }, problem.title)),
            problems && !problem && el("p", "soft", "This is no problem, and needs no repair."),
            /.\../.test(above) && el("p", "",
                el("a", { href: `/?${new URLSearchParams({ domain: above })}` },
                    `Test ${above} instead`)),
            el("p", "source soft", `From the test “${titleOf(info, testcase)}”`,
                el("code", "", `${testcase} ${tag}`)));
    });
}

/**
 * @param {string} label
 * @param {string[] | undefined} items
 */
function listLine(label, items) {
    return Boolean(items?.length) && el("p", "items", el("b", "", `${label}: `),
        ...(items ?? []).map((item) => el("code", "", item)));
}

/**
 * @param {Problem} problem
 * @param {Finding[]} findings
 */
function problemCard(problem, findings) {
    const { kind, harm, who, title, effect, since, age_days: age, expires } = problem;
    const repair = problem.advice ?? problem.repair;
    const first = findings.find((one) => problem.tags?.includes(one.tag) &&
        toneOf(one.level) !== "pass");
    return el("article", { className: `card problem ${HARMS[harm][0]}`, id: kind },
        el("h3", "", harmBadge(harm), " ", title),
        effect && el("p", "", effect),
        expires && el("p", "", el("b", "", "Earliest expiry: "), moment(expires)),
        listLine("Name servers", problem.servers),
        listLine("Names", problem.names),
        repair && el("p", "advice", el("b", "", `For the ${who}: `), repair),
        listLine("The right DS", problem.ds),
        el("p", "source soft",
            el("span", "", age > 0 && since && `Since ${day(since)} (${count(age, "day")}). `,
                first && el("a", { href: `#${first.testcase}-${first.tag}` }, "What was seen")),
            el("code", "", kind)));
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
function summary(verdict, tested) {
    const { record, findings, request, problems } = verdict;
    const given = record.parent_source === "given" || request?.ds?.length;
    const subject = given ? "The given set-up" : "This domain";
    const headline = verdict.headline ?? {
        pass: record.tests ? "The chosen tests found no fault" : `${subject} is in good health`,
        warning: `${subject} needs some attention`,
        fail: `${subject} has faults that need repair`,
    }[record.outcome] ?? "The test could not be finished";
    const detail = record.reason ? `The reason: ${record.reason}.`
        : !problems ? `${tally(findings)}. This record is from release 0.1.0, and has no diagnosis.`
        : problems.length > 1
            ? `${problems[0].title}, and ${count(problems.length - 1, "more problem")}.`
            : `${problems[0]?.title ?? "No problem was found"}.`;
    const facts = [
        record.time && `${tested} ${moment(record.time)}`,
        record.score != null && `score ${record.score} of 100`,
        record.parent_source === "given" && "with given name servers, not the parent’s",
        request?.ds?.length && "with given DS records",
        record.operator && `operator ${verdict.provider ?? record.operator}`,
        record.registrar && `registrar ${record.registrar}`,
        record.tests && `only ${count(record.tests.length, "test case")}`,
    ];
    announce(`${headline.replace(/\.$/, "")}. ${detail}`);
    return el("div", "outcome",
        el("span", "grade", el("span", "unseen", "Grade "), record.grade ?? "?"),
        el("div", "",
            el("h2", "", headline),
            el("p", "", detail),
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
    const { record, findings, problems } = verdict;
    const tone = problems ? HARMS[problems[0]?.harm ?? "none"][0] : record.outcome;
    const cards = findingCards(info, findings, problems);
    const good = findings.filter((one) => toneOf(one.level) === "pass");
    const lists = [
        foldedList(info, "Good news and other facts",
            good.map((one) => [one.testcase, one.message])),
        foldedList(info, "Test cases carried over from an earlier night",
            (record.carried ?? []).map((testcase) => [testcase,
                record.whole_plan ? `Last run in full on ${day(record.whole_plan)}.` : ""])),
        foldedList(info, "Test cases that did not run",
            (record.skipped ?? []).map((one) => [one.testcase, one.reason])),
    ];
    showPage(verdict.unicode, heading(verdict),
        el("section", { id: "verdict", className: `card ${tone}` },
            summary(verdict, tested), el("p", "actions", ...actions), errors),
        Boolean(problems?.length) && el("section", { id: "problems" },
            el("h2", "", "Problems, worst first"),
            ...(problems ?? []).map((problem) => problemCard(problem, findings))),
        cards.length > 0 && el("section", { id: "findings" },
            el("h2", "", "Findings of the test plan"),
            problems && el("p", "soft lead", `${tally(findings)}.`),
            ...cards),
        serversPicture(verdict),
        chainPicture(verdict),
        lists.some(Boolean) && el("section", "", el("h2", "", "Details"), ...lists));
    document.getElementById(location.hash.slice(1))?.scrollIntoView();
}
