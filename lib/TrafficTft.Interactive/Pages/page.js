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

function startPicker(picker) {
    const { layout, times, observedTimes, band, hasTable, models, sensors } = dataOf(picker);
    const list = picker.querySelector('select');
    const figure = picker.querySelector('figure');
    const links = document.querySelectorAll('[data-sensor]');
    const mode = times.length > 24 ? 'lines' : 'lines+markers';
    const draw = () => {
        const sensor = sensors[list.value];
        const forecasts = models.flatMap(({ name, colour }, index) => {
            const [lower, median, upper] = sensor.bands[index];
            const hasBand = band && lower.some(value => value !== null);
            const edge = { x: times, mode: 'lines', line: { width: 0 }, legendgroup: name, hoverinfo: 'skip' };
            const area = [{ ...edge, y: lower, showlegend: false }, { ...edge, y: upper, fill: 'tonexty', fillcolor: `${colour}33`, name: band }];

            // One time alone has no area to fill.
            const whiskers = hasBand && times.length === 1 ? { array: [upper[0] - median[0]], arrayminus: [median[0] - lower[0]], symmetric: false } : undefined;
            return [...hasBand && !whiskers ? area : [], { x: times, y: median, mode, error_y: whiskers, line: { color: colour, width: 1.5 }, legendgroup: name, name }];
        });
        const usual = sensor.usual ? [{ x: times, y: sensor.usual, mode, marker: { size: 4 }, line: { color: '#888888', width: 1.5, dash: 'dot' }, name: 'usual' }] : [];
        const observed = { x: observedTimes, y: sensor.observed, mode: 'lines', line: { color: '#0072B2', width: 1.5 }, name: 'observed' };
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
            picker.scrollIntoView();
        };
        link.addEventListener('click', choose);
        link.addEventListener('keydown', event => event.key === 'Enter' && choose());
    }

    list.addEventListener('change', draw);
    draw();
}

function startOverview(overview) {
    const body = overview.querySelector('tbody');
    const rows = [...body.rows];
    const headings = [...overview.querySelectorAll('th')];
    overview.querySelector('input').addEventListener('input', ({ target }) => {
        const wanted = target.value.toLowerCase();
        rows.forEach(row => row.hidden = ![row.cells[0], row.cells[row.cells.length - 2]].some(cell => cell.textContent.toLowerCase().includes(wanted)));
    });
    headings.slice(0, -1).forEach((heading, column) => heading.addEventListener('click', () => {
        const sign = heading.ariaSort === 'descending' ? 1 : -1;
        const compare = (one, other) => 'value' in one.dataset
            ? one.dataset.value - other.dataset.value
            : one.textContent.localeCompare(other.textContent, 'en', { numeric: true });
        headings.forEach(other => other.ariaSort = other !== heading ? null : sign > 0 ? 'ascending' : 'descending');
        body.append(...rows.toSorted((one, other) => sign * compare(one.cells[column], other.cells[column])));
    }));
}

for (const element of document.querySelectorAll('figure.chart')) {
    const figure = dataOf(element);
    Plotly.newPlot(element, figure.data, fitted(figure.layout, element), chartOptions);
}

document.querySelectorAll('section.picker').forEach(startPicker);
document.querySelectorAll('section.overview').forEach(startOverview);
