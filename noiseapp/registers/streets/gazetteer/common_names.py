"""Words that name streets all over Brazil. Whoever types one meant it, even in a town that has no such street."""

_GIVEN = """
abel abilio adao adelia adelina ademar ademir adolfo adriano afonso agostinho alberto albino alcides aldo alexandre
alfredo alice almir alvaro amadeu amaro amelia americo ana andre angela angelo anisio antenor antonia antonio aparecida
aparecido arlindo armando armindo arnaldo artur augusto aurelio benedito benjamin bento bernardo bruno caetano candido
carlos carmen catarina cecilia celia celso cesar cicero clara claudio clovis cristina daniel dario davi decio diogo
dirceu domingos edson eduardo elias elisa elvira elza emilio ernesto eugenio eva fabio felipe felix fernando flavio
francisco frederico gabriel geraldo gilberto gilson guilherme gustavo heitor helena helio henrique horacio hugo humberto
inacio irene isabel ivan ivo jacinto jaime jair joana joao joaquim joel jonas jorge jose josefa josue juliano julio
laura lauro lazaro leandro leonardo leonel lidia lino lourenco lucas lucia luciano lucio luis luisa luzia manuel marcelo
marcio marco marcos margarida maria mariano marina mario marta mateus matias mauricio mauro miguel milton moacir nair
nelson nestor newton nicolau nilo nilson nilton olavo olga orlando oscar osmar osvaldo otavio paulino paulo pedro
rafael raimundo raul regina reinaldo renato ricardo rita roberto rodolfo rodrigo rogerio romeu ronaldo roque rosa rubens
rui salvador samuel sandra sebastiao sergio severino silvio simao sonia teresa tiago tomas valdemar valdir valter vera
vicente vitor vitorio wilson
ada alan alex ari caio ciro edu eli ema ida isa leo lia max nei noe
"""
_FAMILY = """
abreu aguiar albuquerque alencar almeida alvares alves amaral amorim andrade antunes araujo arruda assis azevedo barbosa
barreto barros barroso bastos batista bezerra borges braga branco brandao brito bueno cabral camargo campos cardoso
carneiro carvalho castro cavalcanti chaves coelho cordeiro correa correia costa couto cruz cunha dantas dias domingues
duarte dutra faria farias fernandes ferraz ferreira figueiredo filho fonseca fontes fraga franca franco freire freitas
garcia gomes goncalves guedes guerra guimaraes junior lacerda leal leao leite leme lemos lima lins lobo lopes loureiro
macedo machado maciel magalhaes maia marques martinez martins matos medeiros meireles melo mendes mendonca menezes
miranda monteiro moraes morais moreira mota moura nascimento neto neves nobre nogueira novaes nunes oliveira pacheco
paes paiva passos peixoto pena pereira peres pessoa pimenta pimentel pinheiro pinho pinto pires pontes porto prado
prates queiroz ramos rangel reis resende ribas ribeiro rocha rodrigues sales sampaio sanches santana santos saraiva
serra silva silveira simoes siqueira soares sobrinho souto souza tavares teixeira teles toledo torres vale vargas
vasconcelos veiga viana vieira vilela xavier
"""
_OTHERS = """
acre alagoas amapa amazonas bahia ceara goias maranhao para paraiba parana parnaiba pernambuco piaui rondonia roraima
sergipe tocantins aracaju belem brasil brasilia cuiaba curitiba fortaleza goiania macapa maceio manaus natal olinda
palmas recife vitoria argentina bolivia chile colombia espanha holanda italia paraguai portugal uruguai paulista
janeiro fevereiro marco abril maio junho julho agosto setembro outubro novembro dezembro norte sul leste oeste
sao santo santa alegre alto bela boa bom central flores fonte lago lagoa mar mata monte nova novo ponte praia rio
rosas sol velha verde vila vista
"""
WORDS = (_GIVEN + _FAMILY + _OTHERS).split()
