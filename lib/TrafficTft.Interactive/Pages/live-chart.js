function draw(id, figure, attempts = 100) {
    // A notebook may run this before the output is in the page, or before the first cell's output has been read.
    const element = document.getElementById(id);
    if (element && window.drawTrafficChart) {
        drawTrafficChart(element, figure);
    } else if (attempts > 0) {
        setTimeout(() => draw(id, figure, attempts - 1), 100);
    } else if (element) {
        element.textContent = 'To draw this chart, run the first cell again, and then this one.';
    }
}
