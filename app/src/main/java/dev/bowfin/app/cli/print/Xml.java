package dev.bowfin.app.cli.print;

import dev.bowfin.dissectors.internal.Text;
import java.io.StringWriter;
import javax.xml.stream.XMLOutputFactory;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamWriter;

/** Writes a piece of an XML document, an element a line. */
final class Xml {
    static final String DECLARATION = "<?xml version=\"1.0\" encoding=\"utf-8\"?>\n";

    private final XMLStreamWriter out;

    private Xml(XMLStreamWriter out) {
        this.out = out;
    }

    @FunctionalInterface
    interface Piece {
        void write(Xml out) throws XMLStreamException;
    }

    /** Elements that the piece leaves open stay open. */
    static String toText(Piece piece) {
        StringWriter text = new StringWriter();
        try {
            XMLStreamWriter out = XMLOutputFactory.newDefaultFactory().createXMLStreamWriter(text);
            piece.write(new Xml(out));
            out.writeCharacters("\n");
            out.flush();
        } catch (XMLStreamException e) {
            throw new IllegalStateException(e);
        }
        return text.toString();
    }

    Xml start(String name) throws XMLStreamException {
        out.writeStartElement(name);
        return this;
    }

    Xml empty(String name) throws XMLStreamException {
        out.writeEmptyElement(name);
        return this;
    }

    Xml with(String attribute, Object value) throws XMLStreamException {
        out.writeAttribute(attribute, legal(value.toString()));
        return this;
    }

    Xml text(String text) throws XMLStreamException {
        out.writeCharacters(legal(text));
        return this;
    }

    Xml line(int depth) throws XMLStreamException {
        out.writeCharacters("\n" + "  ".repeat(depth));
        return this;
    }

    Xml end() throws XMLStreamException {
        out.writeEndElement();
        return this;
    }

    /** XML has no way to write most control characters, or the last two of the first plane. */
    private static String legal(String text) {
        return Text.printable(text).replace("\ufffe", "\\ufffe").replace("\uffff", "\\uffff");
    }
}
