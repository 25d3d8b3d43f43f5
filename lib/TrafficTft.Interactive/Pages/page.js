const dataOf = element => JSON.parse(element.querySelector('script').textContent);

function forecastTable(times, band, [lower, median, upper], usual) {
    const largest = Math.max(...median.map(Math.abs));
    const amount = value => value?.toLocaleString('en', { maximumFractionDigits: Math.abs(value) >= 100 ? 0 : largest >= 10 ? 1 : 4 }) ?? '';
    const columns = [
        ['Time', row => times[row].replace('T', ' ').slice(0, 16)],
        ['Forecast', row => amount(median[row])],
        band && lower.some(value => value !== null) && [band, row => `${amount(lower[row])} to ${amount(upper[row])}`],
        usual && ['Usual', row => amount(usual[row])],
    ].filter(Boolean);
    const line = (tag, cells) => `<tr>${cells.map((cell, column) => `<${tag} class="${column ? 'number' : ''}">${cell}</${tag}>`).join('')}</tr>`;
    const rows = times.map((_, row) => line('td', columns.map(([, cell]) => cell(row))));
    return `<table><thead>${line('th', columns.map(([heading]) => heading))}</thead><tbody>${rows.join('')}</tbody></table>`;
}

// A line leaves out a value between two gaps, so that one gets a marker.
function curve(x, y, colour, markEach) {
    const isLone = index => (y[index - 1] ?? null) === null && (y[index + 1] ?? null) === null;
    const sizes = y.map((value, index) => value !== null && (markEach || isLone(index)) ? 5 : 0);
    return { x, y, mode: sizes.some(Boolean) ? 'lines+markers' : 'lines', marker: { size: sizes, opacity: 1, line: { width: 0 } }, line: { color: colour, width: 1.5 } };
}

// Each run of times with a band is a shape of its own, so that none is filled across a gap.
function bandOutline(times, lower, upper) {
    const runs = [[]];
    times.forEach((_, index) => lower[index] === null ? runs.push([]) : runs.at(-1).push(index));
    const around = (there, back) => runs.filter(run => run.length).flatMap(run => [...run.map(index => there[index]), ...run.toReversed().map(index => back[index]), null]);
    return { x: around(times, times), y: around(lower, upper) };
}

// One Tab stop serves all of a list's items, and the arrow keys move among those that show.
function rove(itemsOf) {
    const stopAt = chosen => itemsOf().forEach(item => item.tabIndex = item === chosen ? 0 : -1);
    const shown = () => itemsOf().filter(item => !item.hidden);
    for (const item of itemsOf()) {
        item.addEventListener('keydown', event => {
            const move = { ArrowDown: 1, ArrowRight: 1, ArrowUp: -1, ArrowLeft: -1 }[event.key];
            const next = move && shown()[shown().indexOf(item) + move];
            if (next) {
                event.preventDefault();
                stopAt(next);
                next.focus();
            }
        });
    }

    const reset = () => stopAt(shown()[0]);
    reset();
    return reset;
}

function startPicker(picker) {
    const { layout, times, observedTimes, band, hasTable, models, sensors } = dataOf(picker);
    const list = picker.querySelector('select');
    const figure = picker.querySelector('figure');
    const links = document.querySelectorAll('[data-sensor]');
    const isShort = times.length <= 24;
    const draw = () => {
        const sensor = sensors[list.value];
        const forecasts = models.flatMap(({ name, colour }, index) => {
            const [lower, median, upper] = sensor.bands[index];
            const hasBand = band && lower.some(value => value !== null);
            const area = { ...bandOutline(times, lower, upper), mode: 'none', fill: 'toself', fillcolor: `${colour}33`, legendgroup: name, hoverinfo: 'skip', name: band };

            // A time on its own has no area to fill.
            const hasArea = hasBand && lower.some((value, place) => value !== null && (lower[place + 1] ?? null) !== null);
            const reach = edge => edge.map((value, place) => Math.abs(value - median[place]));
            const whiskers = hasBand && !hasArea ? { array: reach(upper), arrayminus: reach(lower), symmetric: false, color: colour, thickness: 1 } : undefined;
            return [...hasArea ? [area] : [], { ...curve(times, median, colour, isShort), error_y: whiskers, legendgroup: name, name }];
        });
        const usual = sensor.usual ? [{ ...curve(times, sensor.usual, '#888888', isShort), line: { color: '#888888', width: 1.5, dash: 'dot' }, name: 'usual' }] : [];
        const observed = { ...curve(observedTimes, sensor.observed, '#0072B2'), name: 'observed' };
        const titled = structuredClone(layout);
        titled.title.text += `, sensor ${sensor.name}`;
        Plotly.react(figure, [...forecasts, ...usual, observed], fitted(titled, figure), chartOptions);
        picker.querySelector('.scrolls').innerHTML = hasTable ? forecastTable(times, band, sensor.bands[0], sensor.usual) : '';
        links.forEach(link => link.classList.toggle('chosen', link.dataset.sensor === list.value));
    };
    for (const link of links) {
        const choose = () => {
            list.value = Math.min(link.dataset.sensor, sensors.length - 1);
            draw();
            list.focus({ preventScroll: true });
            picker.scrollIntoView();
        };
        link.addEventListener('click', choose);
        link.addEventListener('keydown', event => {
            if (event.key === 'Enter' || event.key === ' ') {
                event.preventDefault();
                choose();
            }
        });
    }

    list.addEventListener('change', draw);
    draw();
}

function startOverview(overview) {
    const body = overview.querySelector('tbody');
    const rows = [...body.rows];
    const headings = [...overview.querySelectorAll('th')];
    const resetTabStop = rove(() => [...body.rows]);
    overview.querySelector('input').addEventListener('input', ({ target }) => {
        const wanted = target.value.toLowerCase();
        rows.forEach(row => row.hidden = ![row.cells[0], row.cells[row.cells.length - 2]].some(cell => cell.textContent.toLowerCase().includes(wanted)));
        overview.querySelector('output').textContent = rows.every(row => row.hidden) ? 'No sensor matches.' : '';
        resetTabStop();
    });
    headings.slice(0, -1).forEach((heading, column) => heading.addEventListener('click', () => {
        const sign = heading.ariaSort === 'descending' ? 1 : -1;
        const compare = (one, other) => 'value' in one.dataset
            ? one.dataset.value - other.dataset.value
            : one.textContent.localeCompare(other.textContent, 'en', { numeric: true });
        headings.forEach(other => other.ariaSort = other !== heading ? null : sign > 0 ? 'ascending' : 'descending');
        body.append(...rows.toSorted((one, other) => sign * compare(one.cells[column], other.cells[column])));
        resetTabStop();
    }));
}

for (const element of document.querySelectorAll('figure.chart')) {
    const figure = dataOf(element);
    Plotly.newPlot(element, figure.data, fitted(figure.layout, element), chartOptions);
}

document.querySelectorAll('section.picker').forEach(startPicker);
document.querySelectorAll('section.overview').forEach(startOverview);

// The least usual sensor is drawn last, and is reached first.
document.querySelectorAll('svg.map').forEach(map => rove(() => [...map.querySelectorAll('circle')].reverse()));
