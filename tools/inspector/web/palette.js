// The colours that stand for stencil values and for counts of overdraw.

export const BLACK = [0, 0, 0];
export const WHITE = [255, 255, 255];

// In CIELAB, equal distances look about equally large.
function labOf(rgb) {
    const [r, g, b] = rgb.map(level => ((level / 255 + 0.055) / 1.055) ** 2.4);
    const [x, y, z] = [0.434 * r + 0.376 * g + 0.19 * b, 0.213 * r + 0.715 * g + 0.072 * b,
                       0.018 * r + 0.109 * g + 0.873 * b].map(Math.cbrt);
    return [116 * y - 16, 500 * (x - y), 200 * (y - z)];
}

// Each value in turn takes the colour that is farthest from all those taken, so the commonest values differ most.
function stencilColors() {
    const levels = Array.from({length: 11}, (_, index) => Math.round(index * 25.5));
    const candidates = levels.flatMap(r => levels.flatMap(g => levels.map(b => [r, g, b])))
        .map(rgb => ({rgb, lab: labOf(rgb), nearest: Infinity})).filter(({lab}) => lab[0] > 28);
    const colors = [];
    function take(value, rgb) {
        colors[value] = rgb;
        const [l, a, b] = labOf(rgb);
        for (const each of candidates) {
            const {lab} = each;
            each.nearest = Math.min(each.nearest, (lab[0] - l) ** 2 + (lab[1] - a) ** 2 + (lab[2] - b) ** 2);
        }
    }
    take(0, BLACK);
    take(1, [51, 153, 255]);
    take(2, [255, 179, 26]);
    for (const value of new Set([3, 255, 254, 4, 128, ...Array.from({length: 249}, (_, index) => index + 5)]))
        take(value, candidates.reduce((best, each) => each.nearest > best.nearest ? each : best).rgb);
    return colors;
}

export const STENCIL_COLORS = stencilColors();

// From blue for 0 to red for 1.
export function heatColor(share) {
    return [0, 8, 4].map(offset => {
        const k = (offset + 8 - 8 * share) % 12;
        return Math.round(255 * (0.5 - 0.375 * Math.max(-1, Math.min(k - 3, 9 - k, 1))));
    });
}
