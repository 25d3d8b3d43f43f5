const chartOptions = { responsive: true, displaylogo: false };
const dataOf = element => JSON.parse(element.querySelector('script').textContent);

for (const element of document.querySelectorAll('figure.chart')) {
    const figure = dataOf(element);
    Plotly.newPlot(element, figure.data, figure.layout, chartOptions);
}
