const chartOptions = { responsive: true, displaylogo: false, displayModeBar: innerWidth >= 600 && 'hover' };

// On a phone, a title is wrapped and the legend goes below, so that the chart keeps the width. A swipe scrolls the page.
function fitted(layout, element) {
    if (!layout.title?.text) {
        return layout;
    }

    const letters = Math.floor(element.clientWidth / 8.5);
    const lines = layout.title.text.match(new RegExp(`\\S.{0,${letters}}(?=\\s|$)|\\S+`, 'g')) ?? [];
    const wrapped = { ...layout, title: { ...layout.title, text: lines.join('<br>') }, margin: { ...layout.margin, t: 30 + 20 * lines.length } };
    if (element.clientWidth >= 600) {
        return wrapped;
    }

    return {
        ...wrapped,
        dragmode: false,
        height: layout.height + 90,
        margin: { ...wrapped.margin, l: 50, r: 35 },
        xaxis: { ...layout.xaxis, nticks: 3 },
        legend: { ...layout.legend, orientation: 'h', yref: 'container', y: 0, yanchor: 'bottom' },
    };
}
