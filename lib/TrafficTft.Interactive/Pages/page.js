const chartOptions = { responsive: true, displaylogo: false };
const dataOf = element => JSON.parse(element.querySelector('script').textContent);

for (const element of document.querySelectorAll('figure.chart')) {
    const figure = dataOf(element);
    Plotly.newPlot(element, figure.data, figure.layout, chartOptions);
}

for (const picker of document.querySelectorAll('section.picker')) {
    const { layout, times, observedTimes, models, sensors } = dataOf(picker);
    const list = picker.querySelector('select');
    const draw = () => {
        const sensor = sensors[list.value];
        const forecasts = models.flatMap(({ name, colour }, index) => {
            const [lower, median, upper] = sensor.bands[index];
            const edge = { x: times, mode: 'lines', line: { width: 0 }, legendgroup: name, hoverinfo: 'skip' };
            return [
                { ...edge, y: lower, showlegend: false },
                { ...edge, y: upper, fill: 'tonexty', fillcolor: `${colour}33`, name: '10-90% band' },
                { x: times, y: median, mode: times.length > 24 ? 'lines' : 'lines+markers', line: { color: colour, width: 1.5 }, legendgroup: name, name },
            ];
        });
        const observed = { x: observedTimes, y: sensor.observed, mode: 'lines', line: { color: '#0072B2', width: 1.5 }, name: 'observed' };
        const titled = structuredClone(layout);
        titled.title.text += `, sensor ${sensor.name}`;
        Plotly.react(picker.querySelector('figure'), [...forecasts, observed], titled, chartOptions);
    };
    list.addEventListener('change', draw);
    draw();
}
