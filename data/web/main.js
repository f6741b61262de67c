// Shows the page that the address names.
import { ask } from "./api.js";
import { el, showNotice } from "./dom.js";
import { homePage } from "./home_page.js";
import { resultsPage } from "./results_page.js";
import { testPage } from "./test_page.js";

async function route() {
    /** @type {import("./api.js").Info} */
    const info = await ask("info");
    const path = location.pathname;
    const query = new URLSearchParams(location.search);
    const id = /^\/tests\/(\w+)$/.exec(path)?.[1];
    document.getElementById("navigation")?.toggleAttribute("hidden", !info.results);
    for (const link of document.querySelectorAll("nav a"))
        if (link.getAttribute("href") === path) link.ariaCurrent = "page";
    if (path === "/") return homePage(info, query);
    if (id) return testPage(info, id, query);
    if (path === "/results" && info.results) return resultsPage(info, query);
    showNotice("There is no such page", el("a", { href: "/" }, "Test a domain"));
}

route().catch((error) =>
    showNotice(
        "This page cannot be shown",
        el("p", "", error.message),
        el("a", { href: location.href }, "Try again"),
    ),
);
