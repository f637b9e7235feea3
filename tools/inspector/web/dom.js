// Makes elements. Text from the program reaches the page only as text nodes and attribute values.

export const byId = id => document.getElementById(id);

export function element(tag, attributes, ...children) {
    const made = document.createElement(tag);
    for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
    for (const child of children.flat()) made.append(child);
    return made;
}

export const span = (text, style = "") => element("span", {class: style}, text);
export const paragraph = (text, style = "") => element("p", {class: style}, text);
export const swatch = color => element("span", {class: "swatch", style: `background: rgb(${color})`});

// The first cell of each row names it.
export function table(id, headings, rows) {
    const row = ([name, ...values]) =>
        element("tr", {}, element("td", {class: "dim"}, name), values.map(value => element("td", {}, value)));
    return element("table", {id},
                   element("thead", {}, element("tr", {}, headings.map(text => element("th", {}, text)))),
                   element("tbody", {}, rows.map(row)));
}

// Runs `action` only if its arguments are not those of the call before.
export function whenChanged(action) {
    let before = null;
    return (...values) => {
        if (before?.every((value, index) => value === values[index])) return;
        before = values;
        action(...values);
    };
}
