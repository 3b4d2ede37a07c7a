# cmake -DPAGE=folder -DOUTPUT=file.c -P embed.cmake
# Joins PAGE/page.html and the files that it names as {{file}}, and writes what comes before and
# after {{data}} as C arrays.

file(READ ${PAGE}/page.html text)
string(REGEX MATCHALL "{{[a-z]+\\.[a-z]+}}" markers "${text}")
foreach(marker IN LISTS markers)
    string(REGEX REPLACE "[{}]" "" name ${marker})
    file(READ ${PAGE}/${name} content)
    string(REPLACE ${marker} "${content}" text "${text}")
endforeach()

string(FIND "${text}" "{{data}}" split)
string(SUBSTRING "${text}" 0 ${split} head)
math(EXPR split "${split} + 8")
string(SUBSTRING "${text}" ${split} -1 tail)

set(source "#include \"tool/report/page.h\"\n")
foreach(half head tail)
    string(HEX "${${half}}" bytes)
    string(REGEX REPLACE "(..)" "0x\\1," bytes "${bytes}")
    string(REPLACE "0x0a," "0x0a,\n" bytes "${bytes}")
    string(APPEND source "\nconst unsigned char report_page_${half}[] = {\n${bytes}0};\n")
endforeach()
file(WRITE ${OUTPUT} "${source}")
