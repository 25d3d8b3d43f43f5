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
function rove(list, itemsOf) {
    const stopAt = chosen => itemsOf().forEach(item => item.tabIndex = item === chosen ? 0 : -1);
    const shown = () => itemsOf().filter(item => !item.hidden);
    list.addEventListener('keydown', event => {
        const move = { ArrowDown: 1, ArrowRight: 1, ArrowUp: -1, ArrowLeft: -1 }[event.key];
        const next = move && shown()[shown().indexOf(event.target) + move];
        if (next) {
            event.preventDefault();
            stopAt(next);
            next.focus();
        }
    });

    const reset = () => stopAt(shown()[0]);
    reset();
    return reset;
}

function drawSensor(picker, { layout, times, observedTimes, band, hasTable, models, sensors }, index) {
    const figure = picker.querySelector('figure');
    const sensor = sensors[index];
    const isShort = times.length <= 24;
    const forecasts = models.flatMap(({ name, colour }, model) => {
        const [lower, median, upper] = sensor.bands[model];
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
}

function onChoice(link, choose) {
    link.addEventListener('click', choose);
    link.addEventListener('keydown', event => {
        if (event.key === 'Enter' || event.key === ' ') {
            event.preventDefault();
            choose();
        }
    });
}

// A section's list, and the rows and dots of the page, choose what it draws.
function startChooser(section, count, drawOne) {
    const list = section.querySelector('select');
    const links = document.querySelectorAll('[data-sensor]');
    const draw = () => {
        drawOne(list.value);
        links.forEach(link => link.classList.toggle('chosen', link.dataset.sensor === list.value));
    };
    links.forEach(link => onChoice(link, () => {
        list.value = Math.min(link.dataset.sensor, count - 1);
        draw();
        list.focus({ preventScroll: true });
        section.scrollIntoView();
    }));
    list.addEventListener('change', draw);
    draw();
}

function startPicker(picker) {
    const content = dataOf(picker);
    startChooser(picker, content.sensors.length, index => drawSensor(picker, content, index));
}

// Returns a function that puts new rows in, under the same search and order.
function startOverview(overview) {
    const body = overview.querySelector('tbody');
    const search = overview.querySelector('input');
    const headings = [...overview.querySelectorAll('th')];
    const resetTabStop = rove(body, () => [...body.rows]);
    let rows = [...body.rows];
    const arrange = () => {
        const wanted = search.value.toLowerCase();
        const column = headings.findIndex(heading => heading.ariaSort);
        const sign = headings[column]?.ariaSort === 'ascending' ? 1 : -1;
        const compare = (one, other) => 'value' in one.dataset
            ? one.dataset.value - other.dataset.value
            : one.textContent.localeCompare(other.textContent, 'en', { numeric: true });
        rows.forEach(row => row.hidden = ![row.cells[0], row.cells[row.cells.length - 2]].some(cell => cell.textContent.toLowerCase().includes(wanted)));
        overview.querySelector('output').textContent = rows.every(row => row.hidden) ? 'No sensor matches.' : '';
        body.replaceChildren(...column < 0 ? rows : rows.toSorted((one, other) => sign * compare(one.cells[column], other.cells[column])));
        resetTabStop();
    };
    search.addEventListener('input', arrange);
    headings.slice(0, -1).forEach(heading => heading.addEventListener('click', () => {
        const order = heading.ariaSort === 'descending' ? 'ascending' : 'descending';
        headings.forEach(other => other.ariaSort = other === heading ? order : null);
        arrange();
    }));
    return fresh => {
        rows = fresh;
        arrange();
    };
}

// The least usual sensor is drawn last, and is reached first.
const startMap = map => rove(map, () => [...map.querySelectorAll('circle')].reverse());

for (const element of document.querySelectorAll('figure.chart')) {
    const figure = dataOf(element);
    Plotly.newPlot(element, figure.data, fitted(figure.layout, element), chartOptions);
}

document.querySelectorAll('section.picker:has(script)').forEach(startPicker);
document.querySelectorAll('section.overview').forEach(startOverview);
document.querySelectorAll('svg.map').forEach(startMap);
